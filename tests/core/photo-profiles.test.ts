import { expect, test } from 'bun:test';
import sharp from 'sharp';
import { isSrgb, readSimpleProfile } from '../../src/features/_core/images/worker/icc.ts';
import { fromPixels, readPixels } from '../../src/features/_core/images/worker/pixels.ts';
import { applyProfile, interpretedAs } from '../../src/features/_core/images/worker/profiles.ts';
import { expectColour, pixelAt } from '../support/images.ts';
import { useDecoder } from '../support/pictures.ts';

const decode = useDecoder();

const flat = () => sharp({ create: { width: 64, height: 64, channels: 3, background: '#c83c32' } });
const builtIn = async (name) =>
  (await sharp(await flat().withIccProfile(name).png().toBuffer()).metadata()).icc;

/** 4,096 colours from all over the cube. */
function chart() {
  const data = Buffer.alloc(64 * 64 * 3);
  for (let n = 0; n < 4096; n++)
    data.set(
      [n >> 8, (n >> 4) & 15, n & 15].map((level) => level * 17),
      n * 3,
    );
  return { data, width: 64, height: 64, channels: 3 };
}

/** Replaces the curves of these channels by a table, or by a gamma if it has one entry. */
function withCurve(profile, entries, channels = 'rgb') {
  // A profile's length must be a multiple of four.
  const curve = Buffer.alloc(12 + Math.ceil(entries.length / 2) * 4);
  curve.write('curv');
  curve.writeUInt32BE(entries.length, 8);
  for (const [at, entry] of entries.entries()) curve.writeUInt16BE(Math.round(entry), 12 + at * 2);
  const result = Buffer.concat([profile, curve]);
  result.writeUInt32BE(result.length, 0);
  for (const channel of channels) {
    const tag = result.indexOf(`${channel}TRC`);
    result.writeUInt32BE(profile.length, tag + 4);
    result.writeUInt32BE(curve.length, tag + 8);
  }
  return result;
}

/** As in the sRGB profile that most cameras and editors embed. */
const SRGB_TABLE = Array.from({ length: 1024 }, (_, n) => n / 1023).map(
  (value) => 65_535 * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4),
);

test.each([
  ['sRGB', 'skipped', () => builtIn('srgb')],
  ['sRGB with a table', 'skipped', async () => withCurve(await builtIn('srgb'), SRGB_TABLE)],
  ['Display P3', 'applied directly', () => builtIn('p3')],
  ['a gamma of 2.2', 'applied directly', async () => withCurve(await builtIn('srgb'), [563])],
  [
    'P3 with a coarse table',
    'applied directly',
    async () => withCurve(await builtIn('p3'), [0, 9000, 65_535]),
  ],
  ['curves that differ', 'left to libvips', async () => withCurve(await builtIn('srgb'), [460], 'g')],
  ['a cut in its tags', 'left to libvips', async () => (await builtIn('p3')).subarray(0, 150)],
])('a profile of %s is %s, and gives the colours that libvips gives', async (_, way, make) => {
  const profile = await make();
  const simple = readSimpleProfile(profile);
  expect(simple ? (isSrgb(simple) ? 'skipped' : 'applied directly') : 'left to libvips').toBe(way);
  const ours = await readPixels(await applyProfile(profile, chart()));
  const theirs = await readPixels(await interpretedAs(profile, fromPixels(chart())));
  expect(Math.max(...[...ours.data].map((value, at) => Math.abs(value - theirs.data[at])))).toBeLessThan(3);
});

test('a JPEG with an HDR gain map is published as its ordinary picture', async () => {
  const jpeg = await flat().withGainMap().jpeg({ quality: 95 }).toBuffer();
  expect((await sharp(jpeg).metadata()).gainMap).toBeDefined();
  const { full, codes } = await decode(jpeg, 'image/jpeg');
  expect(codes).toEqual([]);
  expectColour(await pixelAt(full, 0.5, 0.5), await pixelAt(jpeg, 0.5, 0.5), 4);
});
