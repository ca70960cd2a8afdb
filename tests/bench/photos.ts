import { randomBytes } from 'node:crypto';
import sharp from 'sharp';
import { sample } from '../support/needs.ts';

export const JPEGS = ['pigeon-6mp.jpg', 'nokia-9mp.jpg', 'iphone-12mp.jpg'];

export const loadPhotos = () => Promise.all(JPEGS.map((name) => sample(`photos/${name}`)));

/** Decoders ignore what follows a picture, and deduplication does not. */
export function unique(bytes) {
  return Buffer.concat([bytes, Buffer.from('\0\0\0\x18free'), randomBytes(16)]);
}

/** Against the original, decoded whole and scaled once. */
export async function psnrOf(copy, original) {
  const { data, info } = await sharp(copy).raw().toBuffer({ resolveWithObject: true });
  const reference = await sharp(original)
    .autoOrient()
    .resize(info.width, info.height, { fit: 'fill', fastShrinkOnLoad: false })
    .raw()
    .toBuffer();
  let squares = 0;
  for (let at = 0; at < data.length; at++) squares += (data[at] - reference[at]) ** 2;
  return 10 * Math.log10(255 ** 2 / (squares / data.length));
}

/** An asset's four sizes, the largest first. */
export const sizesOf = ({ url, variants: { md, sm, xs } }) => [url, md.url, sm.url, xs.url];
