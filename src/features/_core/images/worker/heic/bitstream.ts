// The little of HEVC's syntax that is needed to hand a tile to a decoder. A tile is a series of NAL units.
import type { Size } from '../../recipes.ts';

export interface SampleFormat {
  /** 0 is grey, 1 is 4:2:0, 2 is 4:2:2 and 3 is 4:4:4. */
  chroma: number;
  bits: number;
}

const SEQUENCE_PARAMETER_SET = 33;
/** The unit's header, one byte of counts, and the profile and level. */
const BYTES_BEFORE_FORMAT = 15;

/** Returns the parameter sets in an `hvcC` box, and the size of the length that precedes each unit of a tile. */
export function readConfiguration(hvcC: Buffer): { parameterSets: Buffer[]; lengthSize: number } {
  const parameterSets: Buffer[] = [];
  for (let at = 23, arrays = hvcC.readUInt8(22); arrays > 0; arrays--) {
    let units = hvcC.readUInt16BE(at + 1);
    for (at += 3; units > 0; units--) {
      const end = at + 2 + hvcC.readUInt16BE(at);
      parameterSets.push(hvcC.subarray(at + 2, end));
      at = end;
    }
  }
  return { parameterSets, lengthSize: (hvcC.readUInt8(21) & 3) + 1 };
}

export function splitUnits(data: Buffer, lengthSize: number): Buffer[] {
  const units: Buffer[] = [];
  for (let at = 0; at + lengthSize < data.length; ) {
    const end = at + lengthSize + data.readUIntBE(at, lengthSize);
    if (end > at + lengthSize) units.push(data.subarray(at + lengthSize, end));
    at = end;
  }
  return units;
}

export function isSequenceParameterSet(unit: Uint8Array): boolean {
  return (((unit[0] ?? 0) >> 1) & 63) === SEQUENCE_PARAMETER_SET;
}

/**
 * Reads the size that a decoder will allocate, and the format of the samples. Returns nothing for a stream
 * with temporal layers or with two bit depths, which no camera writes. Throws a `RangeError` if it is malformed.
 */
export function readSequenceFormat(unit: Buffer): (Size & SampleFormat) | undefined {
  // An encoder inserts a 3 after two zero bytes, so that the data never looks like a start code.
  const bytes = Buffer.from(unit.toString('latin1', 0, 128).replaceAll('\0\0\x03', '\0\0'), 'latin1');
  if (bytes.readUInt8(2) & 0x0e) return undefined;
  let at = BYTES_BEFORE_FORMAT * 8;
  const bit = (): number => (bytes.readUInt8(at >> 3) >> (7 - (at++ & 7))) & 1;
  const expGolomb = (): number => {
    let [zeros, value] = [0, 1];
    while (!bit()) zeros++;
    while (zeros--) value = value * 2 + bit();
    return value - 1;
  };
  const [, chroma] = [expGolomb(), expGolomb()];
  const hasSeparatePlanes = chroma === 3 && bit();
  const [width, height] = [expGolomb(), expGolomb()];
  const hasWindow = bit();
  for (let side = 0; hasWindow && side < 4; side++) expGolomb();
  const [bits, chromaBits] = [8 + expGolomb(), 8 + expGolomb()];
  const isUsual = chroma <= 3 && !hasSeparatePlanes && bits <= 16 && (!chroma || bits === chromaBits);
  return isUsual ? { width, height, chroma, bits } : undefined;
}
