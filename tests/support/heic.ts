// Writes HEIC files, with tiles that ffmpeg encodes.
import sharp from 'sharp';

const number = (size) => (value) =>
  Buffer.from(Array.from({ length: size }, (_, n) => value >> (8 * (size - 1 - n))));
const [u16, u32] = [number(2), number(4)];
const join = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

function box(type, ...parts) {
  const data = join(parts);
  return join([u32(data.length + 8), type, data]);
}

const fullBox = (type, version, ...parts) => box(type, [version, 0, 0, 0], ...parts);
const ispe = (width, height) => fullBox('ispe', 0, u32(width), u32(height));

export const irot = (quarterTurns) => box('irot', [quarterTurns]);
export const imir = (axis) => box('imir', [axis]);
export const clap = (width, height, right, down) =>
  box('clap', ...[width, height, right, down].flatMap((value) => [u32(value), u32(1)]));
export const nclx = (primaries, transfer, matrix, isFullRange) =>
  box('colr', 'nclx', u16(primaries), u16(transfer), u16(matrix), [isFullRange ? 0x80 : 0]);
export const iccProfile = (profile) => box('colr', 'prof', profile);

/** Cuts a picture into tiles of `side` pixels, and encodes each. `matrix` and `range` are ffmpeg's names. */
export async function encodeTiles(
  picture,
  { side = 64, format = 'yuv420p', matrix = 'smpte170m', range = 'pc', quality = 8 } = {},
) {
  const { width, height } = await sharp(picture).metadata();
  const [columns, rows] = [Math.ceil(width / side), Math.ceil(height / side)];
  const padded = await sharp(picture)
    .extend({ right: columns * side - width, bottom: rows * side - height, extendWith: 'copy' })
    .raw()
    .toBuffer();
  const scale = `scale=out_color_matrix=${matrix.replace('nc', '')}:out_range=${range}:flags=accurate_rnd+full_chroma_inp`;
  const command = `ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s ${columns * side}x${rows * side} -i - -vf untile=${columns}x${rows},${scale}
    -pix_fmt ${format} ${format === 'gbrp' ? '' : `-colorspace ${matrix}`} -color_range ${range} -fps_mode passthrough
    -c:v libx265 -preset ultrafast -x265-params keyint=1:qp=${quality}:info=0:log-level=none -f hevc -`;
  const { stdout, stderr, success } = Bun.spawnSync(command.split(/\s+/), { stdin: padded });
  if (!success) throw new Error(stderr.toString());
  const units = stdout
    .toString('latin1')
    .split('\0\0\x01')
    .slice(1)
    .map((unit) => Buffer.from(unit.replace(/\0+$/, ''), 'latin1'));
  const chroma = /gray/.test(format) ? 0 : /420/.test(format) ? 1 : /422/.test(format) ? 2 : 3;
  const extraBits = Number(/(\d\d)le$/.exec(format)?.[1] ?? 8) - 8;
  const hvcC = box(
    'hvcC',
    [
      1,
      ...Array(12).fill(0),
      0xf0,
      0,
      0xfc,
      0xfc | chroma,
      0xf8 | extraBits,
      0xf8 | extraBits,
      0,
      0,
      0x0f,
      3,
    ],
    ...units.slice(0, 3).flatMap((unit) => [[unit[0] >> 1], u16(1), u16(unit.length), unit]),
  );
  const tiles = units.filter((unit) => unit[0] >> 1 < 32).map((unit) => join([u32(unit.length), unit]));
  return { width, height, side, columns, rows, hvcC, tiles };
}

/** Puts tiles into a grid with these properties. With `isMetaLast`, the pictures come before their description. */
export function heicFile(
  { width, height, side, columns, rows, hvcC, tiles },
  properties = [],
  isMetaLast = false,
) {
  const ftyp = box('ftyp', 'heic', u32(0), 'mif1heic');
  const mdat = box('mdat', ...tiles);
  const ids = tiles.map((_, index) => index + 1);
  const grid = tiles.length + 1;
  const location = (id, method, offset, length) =>
    join([u16(id), u16(method), u16(0), u16(1), u32(offset), u32(length)]);
  const infe = (id, type, isHidden) => box('infe', [2, 0, 0, isHidden], u16(id), u16(0), type, [0]);
  const meta = (start) => {
    let end = start + 8;
    const locations = tiles.map(({ length }, index) => {
      end += length;
      return location(index + 1, 0, end - length, length);
    });
    return fullBox(
      'meta',
      0,
      fullBox('hdlr', 0, u32(0), 'pict', Buffer.alloc(13)),
      fullBox('pitm', 0, u16(grid)),
      fullBox('iinf', 0, u16(grid), ...ids.map((id) => infe(id, 'hvc1', 1)), infe(grid, 'grid', 0)),
      fullBox('iref', 0, box('dimg', u16(grid), u16(ids.length), ...ids.map(u16))),
      box(
        'iprp',
        box('ipco', hvcC, ispe(side, side), ispe(width, height), ...properties),
        fullBox('ipma', 0, u32(grid), ...ids.flatMap((id) => [u16(id), [2, 0x81, 2]]), u16(grid), [
          1 + properties.length,
          3,
          ...properties.map((_, index) => 0x84 + index),
        ]),
      ),
      box('idat', [0, 0, rows - 1, columns - 1], u16(width), u16(height)),
      fullBox('iloc', 1, [0x44, 0], u16(grid), ...locations, location(grid, 1, 0, 8)),
    );
  };
  return join(
    isMetaLast ? [ftyp, mdat, meta(ftyp.length)] : [ftyp, meta(ftyp.length + meta(0).length), mdat],
  );
}
