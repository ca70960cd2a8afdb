import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { sample } from '../support/needs.ts';

export const JPEGS = ['pigeon-6mp.jpg', 'nokia-9mp.jpg', 'iphone-12mp.jpg'];

export const loadPhotos = () => Promise.all(JPEGS.map((name) => sample(`photos/${name}`)));

/** Decoders ignore what follows a picture, and deduplication does not. */
export function unique(bytes) {
  return Buffer.concat([bytes, Buffer.from('\0\0\0\x18free'), randomBytes(16)]);
}

/**
 * Changes one step of a JPEG's first quantisation table, for each `n` another. The photo looks the same and
 * is as hard to encode, but its four sizes get other bytes, so that they are no duplicates of stored ones.
 */
export function varied(jpeg, n) {
  const copy = Buffer.from(jpeg);
  let at = 2;
  while (copy[at + 1] !== 0xdb) at += 2 + copy.readUInt16BE(at + 2);
  copy[at + 6 + (n % 20)] += 1 + Math.floor(n / 20);
  return copy;
}

/** The sizes that cameras and phones of 8 to 12 MP write. */
const CAMERA_SIZES = [
  [3264, 2448],
  [4032, 3024],
  [3888, 2592],
  [4000, 3000],
  [4032, 2268],
  [3648, 2736],
  [4272, 2848],
];

/** Puts an ICC profile into a JPEG, in an APP2 segment. */
function withProfile(jpeg, profile) {
  const header = Buffer.from('\xff\xe2..ICC_PROFILE\0\x01\x01', 'latin1');
  header.writeUInt16BE(header.length - 2 + profile.length, 2);
  const afterExif = 4 + jpeg.readUInt16BE(4);
  return Buffer.concat([jpeg.subarray(0, afterExif), header, profile, jpeg.subarray(afterExif)]);
}

/**
 * Makes different photos in cameras' sizes, from number `first` on. Each is cut from a sample at its full
 * resolution, and continued by its mirror image where the sample ends. No cut lies on the sample's 8-pixel
 * blocks, so that the detail and the noise are encoded afresh. Every fourth is a portrait by its EXIF tag.
 */
export async function cameraPhotos(count, first, profileName) {
  const samples = await loadPhotos();
  const { icc } = await sharp(
    await sharp(samples[0])
      .resize(8)
      .withIccProfile(profileName ?? 'srgb')
      .toBuffer(),
  ).metadata();
  return Promise.all(
    Array.from({ length: count }, async (_, at) => {
      const n = first + at;
      const [width, height] = CAMERA_SIZES[n % CAMERA_SIZES.length];
      const source = sharp(samples[n % samples.length], { ignoreIcc: true });
      const whole = await source.metadata();
      const [left, top] = [((n * 37) % 90) * 8 + 3, ((n * 23) % 50) * 8 + 5];
      const cut = {
        width: Math.min(width, whole.width - left),
        height: Math.min(height, whole.height - top),
      };
      const { data, info } = await source
        .extract({ left, top, ...cut })
        .extend({ right: width - cut.width, bottom: height - cut.height, extendWith: 'mirror' })
        .flop(n % 2 === 1)
        .raw()
        .toBuffer({ resolveWithObject: true });
      const jpeg = await sharp(data, { raw: { width: info.width, height: info.height, channels: 3 } })
        .withExif({ IFD0: { Make: 'Example', Model: 'Camera' } })
        .jpeg({ quality: 92, optimiseCoding: false })
        .toBuffer();
      // Sharp writes an orientation only together with a profile, so the tag's value is set here.
      jpeg[jpeg.indexOf('\x12\x01\x03\0\x01\0\0\0', 0, 'latin1') + 8] = n % 4 === 3 ? 6 : 1;
      return profileName ? withProfile(jpeg, icc) : jpeg;
    }),
  );
}

/** Returns a function that compares a copy with the original, decoded whole and scaled once. */
export async function psnrAgainst(original) {
  const { data: whole, info: shape } = await sharp(original)
    .autoOrient()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return async (copy) => {
    const { data, info } = await sharp(copy).raw().toBuffer({ resolveWithObject: true });
    const reference = await sharp(whole, { raw: { width: shape.width, height: shape.height, channels: 3 } })
      .resize(info.width, info.height, { fit: 'fill' })
      .raw()
      .toBuffer();
    let squares = 0;
    for (let at = 0; at < data.length; at++) squares += (data[at] - reference[at]) ** 2;
    return 10 * Math.log10(255 ** 2 / (squares / data.length));
  };
}

/** The CPU time in milliseconds that a process and all that it started have used. Linux counts in hundredths. */
export function cpuTimeOf(pid) {
  const ticks = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 15);
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return sum([...ticks.map((count) => count * 10), ...children.map(cpuTimeOf)]);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** An asset's four sizes, the largest first. */
export const sizesOf = ({ url, variants: { md, sm, xs } }) => [url, md.url, sm.url, xs.url];
