// Reads the simple kind of ICC profile that cameras and phones embed: three primaries and one curve.
import { type ColourSpace, gammaCurve, matrixToSrgb, srgbCurve } from './colour-spaces.ts';

type Curve = (value: number) => number;
export interface SimpleProfile extends ColourSpace {
  transfer: Curve;
}

const TAG_TABLE = 128;
/** The white that every profile's primaries must add up to. */
const D50 = [0.9642, 1, 0.8249];

function readTags(profile: Buffer): Map<string, Buffer> {
  const tags = new Map<string, Buffer>();
  for (let left = profile.readUInt32BE(TAG_TABLE), at = TAG_TABLE + 4; left > 0; left--, at += 12) {
    const start = profile.readUInt32BE(at + 4);
    tags.set(
      profile.toString('latin1', at, at + 4),
      profile.subarray(start, start + profile.readUInt32BE(at + 8)),
    );
  }
  return tags;
}

function readNumbers(tag: Buffer, start: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => tag.readInt32BE(start + index * 4) / 65_536);
}

function readCurve(tag: Buffer): Curve | undefined {
  const type = tag.toString('latin1', 0, 4);
  if (type === 'curv') {
    const last = tag.readUInt32BE(8) - 1;
    if (last < 1) return gammaCurve(last < 0 ? 1 : tag.readUInt16BE(12) / 256);
    const point = (index: number): number => tag.readUInt16BE(12 + 2 * Math.min(last, index)) / 65_535;
    return (value) => {
      const below = Math.floor(value * last);
      return point(below) + (point(below + 1) - point(below)) * (value * last - below);
    };
  }
  // Of the five parametric curves, these are the plain gamma and the one with a straight start.
  const count = type === 'para' ? { 0: 1, 3: 5 }[tag.readUInt16BE(8)] : undefined;
  if (!count) return undefined;
  const [gamma = 1, a = 1, b = 0, slope = 0, knee = 0] = readNumbers(tag, 12, count);
  return (value) => (value >= knee ? (a * value + b) ** gamma : slope * value);
}

function parse(profile: Buffer): SimpleProfile | undefined {
  if (profile.toString('latin1', 16, 24) !== 'RGB XYZ ') return undefined;
  const tags = readTags(profile);
  if ([...tags.keys()].some((name) => /^(A2B|D2B)/.test(name))) return undefined;
  const tag = (name: string): Buffer => tags.get(name) ?? Buffer.alloc(0);
  const transfer = readCurve(tag('rTRC'));
  if (!transfer || !tag('rTRC').equals(tag('gTRC')) || !tag('rTRC').equals(tag('bTRC'))) return undefined;
  if (!(transfer(0) === 0 && Math.abs(transfer(1) - 1) < 0.001)) return undefined;
  const colours = ['rXYZ', 'gXYZ', 'bXYZ'].map((name) => readNumbers(tag(name), 8, 3));
  const white = D50.map((_, axis) => colours.reduce((sum, colour) => sum + (colour[axis] ?? 0), 0));
  if (white.some((value, axis) => Math.abs(value - (D50[axis] ?? 0)) > 0.002)) return undefined;
  const primaries = [white, ...colours].flatMap(([x = 0, y = 0, z = 0]) => [
    x / (x + y + z),
    y / (x + y + z),
  ]);
  return { primaries, transfer };
}

/** Returns nothing for any other profile, such as one with lookup tables or a malformed one. */
export function readSimpleProfile(profile: Buffer): SimpleProfile | undefined {
  try {
    return parse(profile);
  } catch {
    return undefined;
  }
}

/** Says whether the profile is one of the many that describe sRGB. They differ only by rounding. */
export function isSrgb({ primaries, transfer }: SimpleProfile): boolean {
  const hasPrimaries = matrixToSrgb(primaries).every((weights, row) =>
    weights.every((weight, column) => Math.abs(weight - Number(row === column)) < 0.001),
  );
  for (let level = 1; hasPrimaries && level < 255; level++) {
    const light = transfer(level / 255);
    if (!(light > srgbCurve((level - 0.5) / 255) && light < srgbCurve((level + 0.5) / 255))) return false;
  }
  return hasPrimaries;
}
