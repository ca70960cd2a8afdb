import {
  GENERIC_RAW_TYPE,
  holdsSensorData,
  RAW_TYPES,
  readDirectories,
  TAG,
} from '../../_core/images/index.ts';

/** The formats that have a signature of their own, by extension. */
const SIGNATURES: [string, RegExp][] = [
  ['cr2', /^II\*\0.{4}CR/s],
  ['crw', /^II.{4}HEAPCCDR/s],
  ['iiq', /^(II\*\0.{4}IIII|MM\0\*.{4}MMMM)/s],
  ['mrw', /^\0MRM/],
  ['orf', /^(IIR[OS]|MMOR)/],
  ['rw2', /^IIU\0/],
  ['x3f', /^FOVb/],
];

const EXTENSIONS_BY_MAKE: [string, RegExp][] = [
  ['nef', /^NIKON/i],
  ['arw', /^SONY/i],
  ['pef', /^(PENTAX|RICOH)/i],
  ['srw', /^SAMSUNG/i],
];

/**
 * Most RAW formats are laid out as a TIFF. The tags tell them from an ordinary one. The extension counts
 * only for a file that names a camera's maker, or whose tags lie beyond `head`.
 */
function detectTiffType(head: Buffer, extension: string): string {
  const directories = readDirectories((offset, length) => head.subarray(offset, offset + length));
  const [first] = directories;
  if (first?.has(TAG.dngVersion)) return 'image/x-adobe-dng';
  const byExtension = RAW_TYPES.get(extension);
  if (!holdsSensorData(directories))
    return byExtension && (!first || first.has(TAG.make)) ? byExtension : 'image/tiff';
  const make = String.fromCharCode(...(first?.get(TAG.make) ?? []));
  const [usualExtension = ''] = EXTENSIONS_BY_MAKE.find(([, pattern]) => pattern.test(make)) ?? [];
  return byExtension ?? RAW_TYPES.get(usualExtension) ?? GENERIC_RAW_TYPE;
}

/** Returns the type of a TIFF or of a RAW file that the general detector misses or confuses with one. */
export function detectTiffOrRaw(bytes: Uint8Array, extension: string): string | undefined {
  const head = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = head.toString('latin1', 0, 16);
  const signed = SIGNATURES.find(([, signature]) => signature.test(start));
  if (signed) return RAW_TYPES.get(signed[0]);
  return /^(II\*\0|MM\0\*)/.test(start) ? detectTiffType(head, extension) : undefined;
}
