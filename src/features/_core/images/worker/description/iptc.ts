import { isUtf8 } from 'node:buffer';
import type { Description } from './types.ts';

const FIELD_MARKER = 0x1c;
const APPLICATION_RECORD = 2;
const FIELD = { title: 5, keyword: 25, creator: 80, headline: 105, copyright: 116, caption: 120 };
const PHOTOSHOP_RESOURCE = Buffer.from('8BIM\x04\x04', 'latin1');

/** Returns the IPTC data among Photoshop's resources, which is where a JPEG and a PSD keep it. */
export function findIptcResource(resources: Buffer): Buffer | undefined {
  const start = resources.indexOf(PHOTOSHOP_RESOURCE);
  if (start < 0) return undefined;
  const name = start + PHOTOSHOP_RESOURCE.length;
  // The name starts with its length, and is padded to an even size.
  const data = name + ((resources.readUInt8(name) + 2) & ~1) + 4;
  return resources.subarray(data, data + resources.readUInt32BE(data - 4));
}

/** Many programs write UTF-8 without declaring it, and older ones write Windows' Western code page. */
function decode(text: Buffer): string {
  return new TextDecoder(isUtf8(text) ? 'utf-8' : 'windows-1252').decode(text);
}

export function parseIptc(block: Buffer): Description {
  const data = findIptcResource(block) ?? block;
  const fields = new Map<number, string[]>();
  for (let at = 0; at + 5 <= data.length && data[at] === FIELD_MARKER; ) {
    const [field, end] = [data.readUInt8(at + 2), at + 5 + data.readUInt16BE(at + 3)];
    if (data[at + 1] === APPLICATION_RECORD) {
      const values = fields.get(field) ?? [];
      values.push(decode(data.subarray(at + 5, end)));
      fields.set(field, values);
    }
    at = end;
  }
  return {
    title: fields.get(FIELD.title)?.[0] || fields.get(FIELD.headline)?.[0],
    keywords: fields.get(FIELD.keyword),
    caption: fields.get(FIELD.caption)?.[0],
    creator: fields.get(FIELD.creator)?.join(', '),
    copyright: fields.get(FIELD.copyright)?.[0],
  };
}
