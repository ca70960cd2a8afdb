import { fileTypeFromBuffer } from 'file-type';
import { lookup } from 'mime-types';
import { detectTiffOrRaw } from './camera-raw.ts';

const UNKNOWN = 'application/octet-stream';

/**
 * Containers that several formats share. When the start of the file shows only the container, the
 * extension picks among the formats that it can hold.
 */
const CONTENTS: Record<string, RegExp> = {
  'application/zip':
    /^(doc[xm]|dot[xm]|xls[xmb]|xlt[xm]|pp[ts][xm]|potx|vsdx|od[tspg]|epub|jar|apk|kmz|pages|numbers|key|3mf)$/,
  'application/x-cfb': /^(doc|dot|xls|xlt|ppt|pps|msg|vsd|pub)$/,
  'video/mp4': /^(m4a|m4b)$/,
  'video/webm': /^weba$/,
};

/** Fallbacks for formats in which file-type looks beyond the bytes that we keep, such as a TIFF's directory. */
const SIGNATURES: [string, string][] = [
  ['\x89PNG\r\n\x1a\n', 'image/png'],
  ['PK\x03\x04', 'application/zip'],
  ['ID3', 'audio/mpeg'],
];

/** The names that browsers know, where the detector uses another. */
const USUAL_NAMES: Record<string, string> = {
  'image/apng': 'image/png',
  'audio/x-m4a': 'audio/mp4',
  'video/x-m4v': 'video/mp4',
  'video/matroska': 'video/x-matroska',
};

export async function detectBinaryType(head: Uint8Array, extension: string): Promise<string> {
  const tiffOrRaw = detectTiffOrRaw(head, extension);
  if (tiffOrRaw) return tiffOrRaw;
  const found = await fileTypeFromBuffer(head).catch(() => undefined);
  const start = Buffer.from(head.subarray(0, 8)).toString('latin1');
  const type =
    found?.mime.split(';')[0] ??
    SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1] ??
    UNKNOWN;
  if (CONTENTS[type]?.test(extension)) return lookup(extension) || type;
  return USUAL_NAMES[type] ?? type;
}
