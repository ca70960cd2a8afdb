import sax, { type QualifiedTag } from 'sax';
import { MiB } from '../../../../../shared/lib/bytes.ts';
import type { Description } from './types.ts';

const MAX_PACKET_SIZE = 8 * MiB;
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const DUBLIN_CORE = 'http://purl.org/dc/elements/1.1/';
const EXIF = 'http://ns.adobe.com/exif/1.0/';
const PHOTOSHOP = 'http://ns.adobe.com/photoshop/1.0/';
const XMP = 'http://ns.adobe.com/xap/1.0/';
const DATE = /^(\d{4})[-:](\d\d)[-:](\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/;

/** Finds the XMP packet in a file of any format. It is stored as plain text so that this works. */
export function findXmpPacket(file: Buffer): Buffer | undefined {
  const start = file.indexOf('<rdf:RDF');
  return start < 0
    ? undefined
    : file.subarray(start, file.indexOf('</rdf:RDF>', start) + '</rdf:RDF>'.length);
}

/**
 * Returns the values of each top-level property, by its namespace and name. The default language comes
 * first. Nested properties are left out, because they describe something else, such as a placed picture.
 */
function readProperties(xml: string): Map<string, string[]> {
  const properties = new Map<string, string[]>();
  const add = (name: string, value: string, isDefault = false): void => {
    const values = properties.get(name) ?? [];
    if (value.trim()) values.splice(isDefault ? 0 : values.length, 0, value.trim());
    properties.set(name, values);
  };
  // The elements that are open inside rdf:RDF: a description, a property, a list and an item.
  let open: QualifiedTag[] | undefined;
  let text = '';
  const parser = sax.parser(true, { xmlns: true });
  parser.onerror = () => parser.resume();
  parser.ontext = parser.oncdata = (more) => {
    text += more;
  };
  parser.onopentag = (node) => {
    const tag = node as QualifiedTag;
    text = '';
    if (!open) open = tag.uri === RDF && tag.local === 'RDF' ? [] : undefined;
    else if (open.push(tag) === 1)
      for (const { uri, local, value } of Object.values(tag.attributes)) add(uri + local, value);
  };
  parser.onclosetag = () => {
    const property = open?.[1];
    if (property && (open?.length === 2 || open?.length === 4))
      add(property.uri + property.local, text, open.at(-1)?.attributes['xml:lang']?.value === 'x-default');
    open?.pop();
    text = '';
  };
  parser.write(xml);
  return properties;
}

/** XMP may leave out the seconds or the whole time. */
function formatDate(text: string | undefined): string | undefined {
  const [, year, month, day, time = '00:00', seconds = ':00', offset = ''] = DATE.exec(text ?? '') ?? [];
  const local = `${year}-${month}-${day}T${time}${seconds}`;
  return Number(year) > 1900 && Date.parse(`${local}Z`) ? local + offset.replace('Z', '+00:00') : undefined;
}

export function parseXmp(packet: Buffer): Description {
  const properties = readProperties(packet.toString('utf8', 0, MAX_PACKET_SIZE));
  const first = (name: string): string | undefined => properties.get(name)?.[0];
  return {
    title: first(`${DUBLIN_CORE}title`) ?? first(`${PHOTOSHOP}Headline`),
    keywords: properties.get(`${DUBLIN_CORE}subject`),
    caption: first(`${DUBLIN_CORE}description`),
    creator: properties.get(`${DUBLIN_CORE}creator`)?.join(', '),
    copyright: first(`${DUBLIN_CORE}rights`),
    takenAt:
      formatDate(first(`${EXIF}DateTimeOriginal`)) ??
      formatDate(first(`${PHOTOSHOP}DateCreated`)) ??
      formatDate(first(`${XMP}CreateDate`)),
  };
}
