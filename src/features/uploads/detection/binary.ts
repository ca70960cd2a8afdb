import { fileTypeFromBuffer } from 'file-type';
import { lookup } from 'mime-types';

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

/** The names that browsers know, where the detector uses another. */
const USUAL_NAMES: Record<string, string> = {
  'image/apng': 'image/png',
  'audio/x-m4a': 'audio/mp4',
  'video/x-m4v': 'video/mp4',
  'video/matroska': 'video/x-matroska',
};

export async function binaryTypeOf(head: Uint8Array, extension: string): Promise<string> {
  const found = await fileTypeFromBuffer(head).catch(() => undefined);
  // An archive whose first entry reaches past the head makes the detector give up.
  const isZip = head[0] === 0x50 && head[1] === 0x4b && head[2] === 3 && head[3] === 4;
  const type = found?.mime.split(';')[0] ?? (isZip ? 'application/zip' : UNKNOWN);
  if (CONTENTS[type]?.test(extension)) return lookup(extension) || type;
  return USUAL_NAMES[type] ?? type;
}
