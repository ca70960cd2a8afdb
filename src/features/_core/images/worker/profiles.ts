import { deflateSync } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { readChunks, writeChunks } from './png-chunks.ts';

/** Colour primaries, as ITU-T H.273 numbers them. */
const DISPLAY_P3 = 12;
const BT_2020 = 9;
/** BT.2020's red, green and blue in XYZ, adapted to D50 as ICC profiles hold them. */
const BT_2020_COLOURANTS = {
  rXYZ: [0.6735, 0.279, -0.0019],
  gXYZ: [0.1657, 0.6753, 0.03],
  bXYZ: [0.125, 0.0456, 0.7969],
};

async function displayP3(): Promise<Buffer | undefined> {
  const dot = sharp({ create: { width: 1, height: 1, channels: 3, background: 'black' } });
  return (await sharp(await dot.withIccProfile('p3').png().toBuffer()).metadata()).icc;
}

/** A profile for a file that names a wide gamut by number instead of carrying one. */
export async function profileForPrimaries(primaries: number): Promise<Buffer | undefined> {
  const profile = primaries === DISPLAY_P3 || primaries === BT_2020 ? await displayP3() : undefined;
  if (!profile || primaries === DISPLAY_P3) return profile;
  for (const [tag, values] of Object.entries(BT_2020_COLOURANTS)) {
    const start = profile.readUInt32BE(profile.indexOf(tag) + 4) + 8;
    for (const [axis, value] of values.entries())
      profile.writeInt32BE(Math.round(value * 65_536), start + axis * 4);
  }
  return profile;
}

/** Sharp converts colours only by a profile that it finds in a file, so this puts the pixels in one. */
export async function interpretedAs(profile: Buffer, image: Sharp): Promise<Sharp> {
  const chunks = readChunks(await image.png({ compressionLevel: 0 }).toBuffer());
  const embedded = { type: 'iCCP', data: Buffer.concat([Buffer.from('icc\0\0'), deflateSync(profile)]) };
  return sharp(writeChunks(chunks.toSpliced(1, 0, embedded)), { limitInputPixels: false });
}
