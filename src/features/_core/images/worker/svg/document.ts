// Reads an SVG into a tree and writes it back. No document type, comment or foreign markup is written.
import { Element, isTag, isText, Text } from 'domhandler';
import { parser, type QualifiedTag } from 'sax';
import { formatBytes, MiB } from '../../../../../shared/lib/bytes.ts';

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const XLINK_NAMESPACE = 'http://www.w3.org/1999/xlink';
/** Starts the name of an element from any other namespace, such as XHTML's. */
export const FOREIGN = 'foreign:';
const MAX_ENTITY_BYTES = 50 * MiB;
const MAX_DEPTH = 256;
export const MAX_ELEMENTS = 1_000_000;

function decodeText(bytes: Buffer): string {
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  return new TextDecoder(/^utf/i.test(declared ?? 'utf') ? 'utf-8' : declared).decode(bytes);
}

/** Illustrator declares entities in the document type. External ones are never read. */
function readEntities(doctype: string, source: string): Record<string, string> {
  const entities: Record<string, string> = {};
  const sizes = new Map<string, number>();
  const expandedSize = (text: string): number =>
    text.matchAll(/&([\w.-]+);/g).reduce((sum, [, name = '']) => sum + (sizes.get(name) ?? 0), 0);
  for (const [, name = '', , value = ''] of doctype.matchAll(/<!ENTITY\s+([\w.-]+)\s+(["'])(.*?)\2/gs)) {
    entities[name] = value;
    sizes.set(name, value.length + expandedSize(value));
  }
  if (sizes.size > 0 && expandedSize(source) > MAX_ENTITY_BYTES)
    throw new Error(`its entities expand to more than ${formatBytes(MAX_ENTITY_BYTES)}`);
  return entities;
}

function toElement(tag: QualifiedTag): Element {
  const attributes: Record<string, string> = {};
  for (const { name, prefix, local, uri, value } of Object.values(tag.attributes)) {
    if (local === 'href' && (uri === XLINK_NAMESPACE || prefix === 'xlink')) attributes.href ??= value;
    else if (prefix === '' || name === 'xml:space' || name === 'xml:lang') attributes[name] = value;
  }
  const isSvg = tag.uri === SVG_NAMESPACE || !tag.uri;
  return new Element(isSvg ? tag.local : FOREIGN + tag.local, attributes);
}

export function setChildren(parent: Element, children: Element['children']): Element {
  parent.children = children;
  for (const child of children) child.parent = parent;
  return parent;
}

export function parseSvg(bytes: Buffer): Element {
  const source = decodeText(bytes).trimStart();
  const reader = parser(true, {
    xmlns: true,
    unparsedEntities: true,
    maxBufferLength: Number.POSITIVE_INFINITY,
  });
  const top = new Element('', {});
  const open = [top];
  let count = 0;
  const append = (node: Element | Text): void => {
    node.parent = open.at(-1) ?? top;
    node.parent.children.push(node);
  };
  reader.onerror = (error) => {
    // Icons that were cut out of a web page often use `xlink:` without declaring it.
    if (!error.message.startsWith('Unbound namespace prefix')) throw error;
    reader.resume();
  };
  reader.ondoctype = (doctype) => Object.assign(reader.ENTITIES, readEntities(doctype, source));
  reader.ontext = reader.oncdata = (text) => append(new Text(text));
  reader.onclosetag = () => open.pop();
  reader.onopentag = (tag) => {
    if (++count > MAX_ELEMENTS) throw new Error(`it has more than ${MAX_ELEMENTS} elements`);
    if (open.length > MAX_DEPTH) throw new Error(`its elements are nested more than ${MAX_DEPTH} deep`);
    const element = toElement(tag);
    append(element);
    open.push(element);
  };
  reader.write(source).close();
  const root = top.children.find(isTag);
  if (root?.name !== 'svg') throw new Error('its root element is not an SVG');
  root.parent = null;
  return root;
}

/** Returns the element and all the elements inside it, in document order. */
export function allElements(root: Element, found: Element[] = []): Element[] {
  found.push(root);
  for (const child of root.children) if (isTag(child)) allElements(child, found);
  return found;
}

export function textContent(element: Element): string {
  return element.children
    .map((child) => (isTag(child) ? textContent(child) : isText(child) ? child.data : ''))
    .join('');
}

function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function serialiseElement({ name, attribs, children }: Element, namespace = ''): string {
  if (name.startsWith(FOREIGN)) return '';
  const attributes = Object.entries(attribs).map(([key, value]) => ` ${key}="${escapeXml(value)}"`);
  const content = children.map((child) =>
    isTag(child) ? serialiseElement(child) : isText(child) ? escapeXml(child.data) : '',
  );
  return `<${name}${namespace}${attributes.join('')}>${content.join('')}</${name}>`;
}

export function serialiseSvg(root: Element): Buffer {
  return Buffer.from(serialiseElement(root, ` xmlns="${SVG_NAMESPACE}"`));
}
