import {
  type ColourSpace,
  fromCodePoints,
  gammaCurve,
  hdrSpaceInProfile,
  SRGB_PRIMARIES,
  srgbCurve,
} from '../colour-spaces.ts';
import type { Chunk } from '../png-chunks.ts';

const FIXED_POINT = 100_000;
/** Programs write a gamma of about 1/2.2 when they mean sRGB. */
const SRGB_GAMMA = 1 / 2.2;
const GAMMA_TOLERANCE = 0.01;
const CHROMATICITY_TOLERANCE = 0.001;

/** The H.273 codes of the SDR video curves. In a PNG, Chromium shows them with the gamma of BT.1886. */
const VIDEO_TRANSFERS = [1, 6, 14, 15];
const VIDEO_GAMMA = 2.4;

function readFractions(data: Buffer): number[] {
  return Array.from({ length: data.length / 4 }, (_, index) => data.readUInt32BE(index * 4) / FIXED_POINT);
}

/**
 * Follows the precedence of the PNG specification: `cICP`, then `iCCP`, then `sRGB`, then `gAMA` with
 * `cHRM`. Returns nothing when libvips gets the colours right by itself.
 */
export function pngColourSpace(chunks: Chunk[], profile: Buffer | undefined): ColourSpace | undefined {
  const firstData = chunks.findIndex(({ type }) => type === 'IDAT');
  const header = firstData < 0 ? chunks : chunks.slice(0, firstData);
  const find = (name: string, length: number): Buffer | undefined =>
    header.find(({ type, data }) => type === name && data.length === length)?.data;

  const [primariesCode = 0, transferCode = 0, matrixCode, isFullRange] = find('cICP', 4) ?? [];
  if (matrixCode === 0 && isFullRange === 1) {
    const space = fromCodePoints(primariesCode, transferCode) ?? {
      primaries: SRGB_PRIMARIES,
      transfer: srgbCurve,
    };
    return VIDEO_TRANSFERS.includes(transferCode) ? { ...space, transfer: gammaCurve(VIDEO_GAMMA) } : space;
  }
  if (profile) return hdrSpaceInProfile(profile);
  if (find('sRGB', 1)) return undefined;

  const [gamma = 0] = readFractions(find('gAMA', 4) ?? Buffer.alloc(0));
  // Browsers ignore `cHRM` without `gAMA`.
  if (gamma === 0) return undefined;
  const primaries = readFractions(find('cHRM', 32) ?? Buffer.alloc(0));
  const hasOwnGamma = Math.abs(gamma - SRGB_GAMMA) > GAMMA_TOLERANCE;
  const hasOwnPrimaries = primaries.some(
    (value, index) => Math.abs(value - (SRGB_PRIMARIES[index] ?? 0)) > CHROMATICITY_TOLERANCE,
  );
  if (!hasOwnGamma && !hasOwnPrimaries) return undefined;
  return {
    primaries: hasOwnPrimaries ? primaries : SRGB_PRIMARIES,
    transfer: gammaCurve(1 / gamma),
  };
}
