import { deflateSync } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { readChunks, writeChunks } from './png-chunks.ts';

/**
 * Applies an ICC profile to raw pixels. Sharp converts colours only by a profile that it finds in a
 * file, so this wraps the pixels in a PNG.
 */
export async function interpretedAs(profile: Buffer, image: Sharp): Promise<Sharp> {
  const chunks = readChunks(await image.png({ compressionLevel: 0 }).toBuffer());
  const embedded = { type: 'iCCP', data: Buffer.concat([Buffer.from('icc\0\0'), deflateSync(profile)]) };
  return sharp(writeChunks(chunks.toSpliced(1, 0, embedded)), { limitInputPixels: false });
}
