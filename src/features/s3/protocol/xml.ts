import { SAXParser } from 'sax';
import { errorMessage } from '../../_core/errors.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { S3Error } from './errors.ts';

export interface XmlElement {
  /** Without its namespace prefix. */
  name: string;
  /** Exactly as sent, since a key may begin or end with spaces. */
  text: string;
  children: XmlElement[];
}

/** An array repeats its element, `undefined` leaves it out, and a name that starts with `@` is an attribute. */
export interface XmlContent {
  [name: string]: XmlValue | XmlValue[];
}
type XmlValue = string | number | boolean | Date | XmlContent | undefined;

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
export const MAX_XML_DEPTH = 8;
/** The largest document lists 10,000 parts, each with a number, an ETag and checksums. */
export const MAX_XML_ELEMENTS = 80_000;
const NAMESPACE = 'http://s3.amazonaws.com/doc/2006-03-01/';
const SLICE_LENGTH = 16_384;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML 1.0 has no references to most control characters. S3 reads and writes them, since a key may hold one. */
const CONTROL_REFERENCES = Object.fromEntries(
  Array.from({ length: 31 }, (_, index) => index + 1).flatMap((code) =>
    [code, `x${code.toString(16)}`, `x0${code.toString(16)}`].map((digits) => [
      `#${digits}`,
      String.fromCharCode(code),
    ]),
  ),
);

export function malformedXml(reason: string): S3Error {
  return new S3Error('MalformedXML', `The XML is not valid for this call: ${reason}.`);
}

/** Reads a document whose root must be named `rootName`. A DOCTYPE is refused, so no entity can be defined. */
export async function parseXml(bytes: Uint8Array, rootName: string): Promise<XmlElement> {
  const document: XmlElement = { name: '', text: '', children: [] };
  const open = [document];
  let count = 0;
  const parser = new SAXParser(true, { strictEntities: true });
  Object.assign(parser.ENTITIES, CONTROL_REFERENCES);
  const addText = (text: string): void => {
    (open.at(-1) ?? document).text += text;
  };
  parser.ontext = addText;
  parser.oncdata = addText;
  parser.onerror = (error) => {
    throw error;
  };
  parser.ondoctype = () => {
    throw new Error('it has a DOCTYPE');
  };
  parser.onopentag = ({ name }) => {
    if (open.length > MAX_XML_DEPTH) throw new Error(`it is nested more than ${MAX_XML_DEPTH} levels deep`);
    if (++count > MAX_XML_ELEMENTS) throw new Error(`it has more than ${MAX_XML_ELEMENTS} elements`);
    const element = { name: name.slice(name.indexOf(':') + 1), text: '', children: [] };
    open.at(-1)?.children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => void open.pop();
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    for (let start = 0; start < text.length; start += SLICE_LENGTH) {
      parser.write(text.slice(start, start + SLICE_LENGTH));
      await yieldIfBusy();
    }
    parser.close();
  } catch (error) {
    throw malformedXml(errorMessage(error).replace(/\.?\n.*/s, ''));
  }
  const [root, second] = document.children;
  if (root?.name !== rootName || second) throw malformedXml(`its one root element must be ${rootName}`);
  return root;
}

export function childrenNamed(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

export function findChild(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

export function requireChild(parent: XmlElement, name: string): XmlElement {
  const child = findChild(parent, name);
  if (!child) throw malformedXml(`${parent.name} has no ${name}`);
  return child;
}

/** Control characters become references, or a parser would turn a key's carriage return into a line feed. */
function escapeText(text: string): string {
  return text.replace(
    /[&<>"\p{Cc}]/gu,
    (character) => ENTITIES[character] ?? `&#x${character.charCodeAt(0).toString(16)};`,
  );
}

function renderElement(name: string, value: XmlValue | XmlValue[]): string {
  if (value === undefined) return '';
  if (Array.isArray(value)) return value.map((item) => renderElement(name, item)).join('');
  if (value instanceof Date) return `<${name}>${value.toISOString()}</${name}>`;
  if (typeof value !== 'object') return `<${name}>${escapeText(String(value))}</${name}>`;
  let attributes = '';
  let content = '';
  for (const [key, child] of Object.entries(value)) {
    if (key.startsWith('@')) attributes += ` ${key.slice(1)}="${escapeText(String(child))}"`;
    else content += renderElement(key, child);
  }
  return `<${name}${attributes}>${content}</${name}>`;
}

/** A document without its declaration. As on S3, every root but `Error` and `PostResponse` has the namespace. */
export function renderXml(root: string, content: XmlContent): string {
  const isPlain = root === 'Error' || root === 'PostResponse';
  return renderElement(root, isPlain ? content : { '@xmlns': NAMESPACE, ...content });
}
