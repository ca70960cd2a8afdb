import { expect, test } from 'bun:test';
import { TypeDetector } from '../../src/features/uploads/detection/index.ts';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const zip = Buffer.concat([Buffer.from('PK\x03\x04\x14\0\0\0\0\0', 'latin1'), Buffer.alloc(200, 0x7f)]);
const compound = Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.alloc(600)]);

test.each([
  ['a list that starts like a bitmap', 'BMW,3\n', 'csv', 'text/csv', 'utf-8'],
  ['a list that starts like a GIF', 'GIFT,3\n', 'csv', 'text/csv', 'utf-8'],
  ['text that starts like a program', 'MZ 250 manual', 'txt', 'text/plain', 'utf-8'],
  ['UTF-8 with a byte-order mark', '\ufeffé;€\r\n', 'csv', 'text/csv', 'utf-8'],
  ['UTF-16 with a byte-order mark', utf16('\ufeff名前,価格\n'), 'csv', 'text/csv', 'utf-16le'],
  ['UTF-16 without one', utf16('name,price\n').swap16(), 'csv', 'text/csv', 'utf-16be'],
  ['a legacy code page', Buffer.from('caf\xe9', 'latin1'), 'txt', 'text/plain', null],
  [
    'a legacy byte far into the file',
    Buffer.from(`${'a'.repeat(70_000)}\xe9 `, 'latin1'),
    'txt',
    'text/plain',
    null,
  ],
  ['TypeScript, whose extension is also a video one', 'let a = 1;', 'ts', 'text/plain', 'utf-8'],
  ['JSON', '{"a":1}', 'json', 'application/json', 'utf-8'],
  ['text named as a photo', 'not a photo', 'jpg', 'text/plain', 'utf-8'],
  ['a page named as a photo', '<!doctype html><html><p>x', 'jpg', 'text/html', 'utf-8'],
  [
    'a drawing with a prologue',
    '<?xml version="1.0"?>\n<!-- x -->\n<!DOCTYPE svg [<!ENTITY a "b">]>\n<svg xmlns="">',
    'png',
    'image/svg+xml',
    'utf-8',
  ],
  ['a PDF that is all ASCII', '%PDF-1.4\n1 0 obj', '', 'application/pdf', null],
  ['a workbook', zip, 'xlsx', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', null],
  ['an archive named as a photo', zip, 'jpg', 'application/zip', null],
  ['an old Word file', compound, 'doc', 'application/msword', null],
  ['unknown bytes named as text', Buffer.from([1, 2, 3, 0, 200]), 'txt', 'application/octet-stream', null],
  ['an empty list', '', 'csv', 'text/csv', 'utf-8'],
  ['an empty file named as a photo', '', 'jpg', 'application/octet-stream', null],
])('%s', async (_, content, extension, mimeType, charset) => {
  const bytes = Buffer.from(content);
  const detector = new TypeDetector();
  for (let at = 0; at < bytes.length; at += 5) detector.see(bytes.subarray(at, at + 5));
  expect(await detector.finish(extension)).toEqual({ mimeType, charset });
});
