// Shops keep descriptions as HTML, and Stowage keeps them as plain text.
import sax from 'sax';

const HIDDEN = /<(script|style)\b[^<>]*>[^<]*/gi;
const PARAGRAPH_END = /<\/(?:p|div|h[1-6]|ul|ol|table|blockquote)>\s*/gi;
const LINE_END = /<(?:br\s*\/?|\/li|\/tr)>\n?/gi;
const TAG = /<[/!]?[a-z-][^<>]*>/gi;
const NAMED = sax.ENTITIES as Record<string, string>;

function decodeEntity(entity: string, name: string): string {
  if (!name.startsWith('#')) return Object.hasOwn(NAMED, name) ? String(NAMED[name]) : entity;
  const code = Number(`0${name.slice(1)}`);
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : entity;
}

export function htmlToText(html: string): string {
  return html
    .replace(HIDDEN, '')
    .replace(PARAGRAPH_END, '\n\n')
    .replace(LINE_END, '\n')
    .replace(/<li\b[^<>]*>/gi, '• ')
    .replace(/<\/t[dh]>/gi, ' ')
    .replace(TAG, '')
    .replace(/&(#?\w{1,10});/g, decodeEntity)
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

export function textToHtml(text: string): string {
  // WooCommerce reads a backslash and an "n" as a line break, so no backslash is written as such.
  const escaped = Bun.escapeHTML(text.trim()).replaceAll('\\', '&#92;');
  return escaped && `<p>${escaped.replace(/\r\n?|\n/g, '<br>')}</p>`;
}
