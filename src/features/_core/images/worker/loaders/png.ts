// libvips reads only the first frame of an animated PNG, and no colour chunk but `iCCP`.
import sharp from 'sharp';
import { MiB } from '../../../../../shared/lib/bytes.ts';
import type { Region } from '../../plan.ts';
import type { Size } from '../../recipes.ts';
import type { ColourSpace } from '../colour-spaces.ts';
import { type Chunk, readChunks, writeChunks } from '../png-chunks.ts';
import { convertSamples, toSrgb } from '../to-srgb.ts';
import { pngColourSpace } from './png-colour.ts';
import { rasterLoader, readMetadata } from './raster.ts';
import { BASE_COST, type Loader, type Picture, resized } from './types.ts';

interface Frame extends Region {
  delay: number;
  dispose: number;
  blend: number;
  data: Buffer[];
}

const DISPOSE_TO_CLEAR = 1;
const DISPOSE_TO_PREVIOUS = 2;
const BLEND_OVER = 1;
const PICTURE_CHUNKS = /^(PLTE|tRNS|iCCP)$/;

async function readFirstChunks(path: string): Promise<Chunk[]> {
  return readChunks(Buffer.from(await Bun.file(path).slice(0, MiB).arrayBuffer()));
}

function animationControl(chunks: Chunk[]): { frames: number; loop: number } | undefined {
  const control = chunks.find(({ type }) => type === 'acTL')?.data;
  return control?.length === 8 && control.readUInt32BE(0) > 1
    ? { frames: control.readUInt32BE(0), loop: control.readUInt32BE(4) }
    : undefined;
}

function readFrames(chunks: Chunk[]): Frame[] {
  const frames: Frame[] = [];
  for (const { type, data } of chunks) {
    if (type === 'IDAT' || type === 'fdAT')
      frames.at(-1)?.data.push(type === 'IDAT' ? data : data.subarray(4));
    if (type !== 'fcTL') continue;
    const [width = 0, height = 0, left = 0, top = 0] = [4, 8, 12, 16].map((at) => data.readUInt32BE(at));
    const delay = Math.min(
      65_535,
      Math.round((1000 * data.readUInt16BE(20)) / (data.readUInt16BE(22) || 100)),
    );
    frames.push({
      width,
      height,
      left,
      top,
      delay,
      dispose: data.readUInt8(24),
      blend: data.readUInt8(25),
      data: [],
    });
  }
  return frames.filter((frame) => frame.data.length > 0);
}

/** Wraps a frame's data in a PNG of its own, which libvips can decode. */
function buildStill(chunks: Chunk[], frame: Frame): Buffer {
  const header = Buffer.from(chunks[0]?.data ?? []);
  header.writeUInt32BE(frame.width, 0);
  header.writeUInt32BE(frame.height, 4);
  const shared = chunks.filter(({ type }) => PICTURE_CHUNKS.test(type));
  return writeChunks([
    { type: 'IHDR', data: header },
    ...shared,
    { type: 'IDAT', data: Buffer.concat(frame.data) },
    { type: 'IEND', data: Buffer.alloc(0) },
  ]);
}

function cleared(canvas: Buffer, { width }: Size, area: Region): Buffer {
  const copy = Buffer.from(canvas);
  for (let y = area.top; y < area.top + area.height; y++)
    copy.fill(0, (y * width + area.left) * 4, (y * width + area.left + area.width) * 4);
  return copy;
}

/** Plays the animation, and returns its frames at the `target` size as one strip of RGBA pixels. */
async function composeFrames(target: Size, size: Size, chunks: Chunk[], frames: Frame[]): Promise<Buffer> {
  const raw = { ...size, channels: 4 as const };
  const shown: Buffer[] = [];
  let canvas: Buffer = Buffer.alloc(size.width * size.height * 4);
  for (const frame of frames) {
    const under = frame.blend === BLEND_OVER ? canvas : cleared(canvas, size, frame);
    const drawn = await sharp(under, { raw })
      .composite([{ input: buildStill(chunks, frame), left: frame.left, top: frame.top }])
      .raw()
      .toBuffer();
    shown.push(await resized(sharp(drawn, { raw }), target).raw().toBuffer());
    if (frame.dispose !== DISPOSE_TO_PREVIOUS)
      canvas = frame.dispose === DISPOSE_TO_CLEAR ? cleared(drawn, size, frame) : drawn;
  }
  return Buffer.concat(shown);
}

async function loadStill(path: string, chunks: Chunk[]): Promise<{ still: Picture; space?: ColourSpace }> {
  const [still, { icc, depth }] = [await rasterLoader.load(path), await readMetadata(path)];
  const space = pngColourSpace(chunks, icc);
  if (!space) return { still };
  const scaled: Picture['scaled'] = (size, failOn) => {
    const image = sharp(path, { failOn, autoOrient: true, ignoreIcc: true, limitInputPixels: false });
    return toSrgb(resized(image, size), space, depth === 'ushort');
  };
  return { still: { ...still, scaled }, space };
}

export const pngLoader: Loader = {
  async inspect(path) {
    const [header, control] = [
      await rasterLoader.inspect(path),
      animationControl(await readFirstChunks(path)),
    ];
    return control
      ? {
          ...header,
          frames: control.frames,
          cost: BASE_COST + header.width * header.height * control.frames * 8,
        }
      : header;
  },

  async load(path) {
    const firstChunks = await readFirstChunks(path);
    const { still, space } = await loadStill(path, firstChunks);
    const control = animationControl(firstChunks);
    if (!control) return still;
    const chunks = readChunks(Buffer.from(await Bun.file(path).arrayBuffer())).filter(
      ({ type }) => !space || type !== 'iCCP',
    );
    const frames = readFrames(chunks).slice(0, control.frames);
    if (frames.length < 2) return still;
    return {
      ...still,
      animation: {
        frames: frames.length,
        delay: frames.map((frame) => frame.delay),
        loop: Math.min(control.loop, 65_535),
      },
      async scaled(size, failOn, allFrames) {
        if (!allFrames) return still.scaled(size, failOn);
        const raw = {
          width: size.width,
          height: size.height * frames.length,
          pageHeight: size.height,
          channels: 4 as const,
        };
        const strip = await composeFrames(size, still.size, chunks, frames);
        return sharp(space ? convertSamples(strip, 4, space) : strip, {
          raw,
          animated: true,
          limitInputPixels: false,
        });
      },
    };
  },
};
