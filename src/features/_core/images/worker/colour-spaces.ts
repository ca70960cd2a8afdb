// The colour spaces that a file can name without carrying an ICC profile.

export type Vector = [number, number, number];
export type Matrix = [Vector, Vector, Vector];
/** The x and y of white, red, green and blue, in the order of PNG's `cHRM` chunk. */
export type Chromaticities = readonly number[];

export interface ColourSpace {
  primaries: Chromaticities;
  /** An HDR curve, or a function from a stored value to linear light, both from 0 to 1. */
  transfer: 'pq' | 'hlg' | ((value: number) => number);
}

const D65 = [0.3127, 0.329];
export const SRGB_PRIMARIES: Chromaticities = [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
const BT_601_NTSC = [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];

/** Keyed by the code points of ITU-T H.273. A code that is missing here is treated as sRGB. */
const PRIMARIES: Record<number, Chromaticities> = {
  4: [0.31, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08],
  5: [...D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06],
  6: BT_601_NTSC,
  7: BT_601_NTSC,
  8: [0.31, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049],
  9: [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
  11: [0.314, 0.351, ...P3],
  12: [...D65, ...P3],
  22: [...D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077],
};

/** The SDR video curves, such as BT.709's, are not listed: browsers play such video as sRGB. */
const TRANSFERS: Record<number, ColourSpace['transfer']> = {
  4: gammaCurve(2.2),
  5: gammaCurve(2.8),
  8: gammaCurve(1),
  16: 'pq',
  17: gammaCurve(2.6),
  18: 'hlg',
};

const BRADFORD: Matrix = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

export function gammaCurve(exponent: number): (value: number) => number {
  return (value) => value ** exponent;
}

export function srgbCurve(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function isHdr(space: ColourSpace | undefined): boolean {
  return typeof space?.transfer === 'string';
}

/** Returns the space that two H.273 code points name, or nothing if it is sRGB. */
export function fromCodePoints(primaries: number, transfer: number): ColourSpace | undefined {
  if (!PRIMARIES[primaries] && !TRANSFERS[transfer]) return undefined;
  return { primaries: PRIMARIES[primaries] ?? SRGB_PRIMARIES, transfer: TRANSFERS[transfer] ?? srgbCurve };
}

/** An ICC profile cannot describe HDR by its curves, so it names PQ or HLG in a `cicp` tag. */
export function hdrSpaceInProfile(profile: Buffer | undefined): ColourSpace | undefined {
  const at = profile?.indexOf('cicp\0\0\0\0') ?? -1;
  const space = at < 0 ? undefined : fromCodePoints(profile?.[at + 8] ?? 0, profile?.[at + 9] ?? 0);
  return isHdr(space) ? space : undefined;
}

function triple<T>(make: (index: 0 | 1 | 2) => T): [T, T, T] {
  return [make(0), make(1), make(2)];
}

function apply(matrix: Matrix, [x, y, z]: Vector): Vector {
  return triple((row) => matrix[row][0] * x + matrix[row][1] * y + matrix[row][2] * z);
}

function multiply(a: Matrix, b: Matrix): Matrix {
  return triple((row) => triple((column) => apply(a, [b[0][column], b[1][column], b[2][column]])[row]));
}

function invert([[a, b, c], [d, e, f], [g, h, i]]: Matrix): Matrix {
  const adjugate: Matrix = [
    [e * i - f * h, c * h - b * i, b * f - c * e],
    [f * g - d * i, a * i - c * g, c * d - a * f],
    [d * h - e * g, b * g - a * h, a * e - b * d],
  ];
  const [determinant] = apply(
    [[a, b, c], adjugate[1], adjugate[2]],
    triple((row) => adjugate[row][0]),
  );
  return triple((row) => triple((column) => adjugate[row][column] / determinant));
}

/** Maps linear RGB to cone responses in which the space's own white is (1, 1, 1). */
function toAdaptedCones(primaries: Chromaticities): Matrix {
  const cones = (index: number): Vector => {
    const [x = 0, y = 0] = primaries.slice(index * 2);
    return apply(BRADFORD, [x, y, 1 - x - y]);
  };
  const white = cones(0);
  const unscaled = triple((row) => triple((column) => cones(column + 1)[row]));
  const weights = apply(invert(unscaled), white);
  return triple((row) => triple((column) => (unscaled[row][column] * weights[column]) / white[row]));
}

/** Maps linear RGB with these primaries to linear sRGB. Impossible primaries are treated as sRGB's. */
export function matrixToSrgb(primaries: Chromaticities): Matrix {
  const matrix = multiply(invert(toAdaptedCones(SRGB_PRIMARIES)), toAdaptedCones(primaries));
  return matrix.flat().every(Number.isFinite) ? matrix : matrixToSrgb(SRGB_PRIMARIES);
}
