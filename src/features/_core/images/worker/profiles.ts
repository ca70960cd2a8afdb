import { deflateSync } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { isSrgb, readSimpleProfile } from './icc.ts';
import { fromPixels, type Pixels } from './pixels.ts';
import { readChunks, writeChunks } from './png-chunks.ts';
import { convertSamples } from './to-srgb.ts';

/**
 * Applies an ICC profile to raw pixels. Sharp converts colours only by a profile that it finds in a
 * file, so this wraps the pixels in a PNG.
 */
export async function interpretedAs(profile: Buffer, image: Sharp): Promise<Sharp> {
  const chunks = readChunks(await image.png({ compressionLevel: 0 }).toBuffer());
  const embedded = { type: 'iCCP', data: Buffer.concat([Buffer.from('icc\0\0'), deflateSync(profile)]) };
  return sharp(writeChunks(chunks.toSpliced(1, 0, embedded)), { limitInputPixels: false });
}

/** Converts pixels to sRGB, and may overwrite them. A simple profile is applied here, which is quicker than libvips. */
export async function applyProfile(profile: Buffer, pixels: Pixels): Promise<Sharp> {
  const simple = readSimpleProfile(profile);
  if (!simple) return interpretedAs(profile, fromPixels(pixels));
  if (isSrgb(simple)) return fromPixels(pixels);
  return fromPixels({ ...pixels, data: convertSamples(pixels.data, pixels.channels, simple) });
}
