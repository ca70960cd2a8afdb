// Fonts that a PDF names but does not embed.
import { closeSync, openSync, readSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { PDFiumLibrary, PDFiumPage } from '@hyzyla/pdfium';
import type { Warning } from '../../schemas.ts';

interface FileNode {
  usedBytes: number;
  stream_ops: { read(stream: unknown, heap: Int8Array, offset: number, length: number, at: number): number };
}

/** The parts of PDFium's WebAssembly module that the wrapper library does not expose. */
type Pdfium = Record<`_FPDF${string}`, (...values: number[]) => number> & {
  FS: { mkdirTree(path: string): void; create(path: string): FileNode };
  wasmExports: { malloc(size: number): number; free(pointer: number): void };
  HEAPU8: Uint8Array;
  HEAP32: Int32Array;
};

const FONT_FOLDERS = [
  '/usr/share/fonts',
  '/usr/local/share/fonts',
  '/System/Library/Fonts',
  '/Library/Fonts',
  join(homedir(), '.fonts'),
  join(homedir(), '.local/share/fonts'),
];
/** Where PDFium looks for fonts, in the module's own in-memory file system. */
const MOUNT_POINT = '/usr/share/fonts';
const TEXT_OBJECT = 1;
const FORM_OBJECT = 5;
const STROKED_TEXT = 1;
const INVISIBLE_TEXT = 3;
const NAME_SIZE = 64;
const MAX_NAMED_FONTS = 3;

function listSystemFonts(): string[] {
  return FONT_FOLDERS.flatMap((cwd) => {
    try {
      return [...new Bun.Glob('**/*.{ttf,ttc,otf,TTF,TTC,OTF}').scanSync({ cwd, absolute: true })].sort();
    } catch {
      // No system has all of these folders.
      return [];
    }
  });
}

/** Lets PDFium read the system's fonts, and no other file. Only the bytes that it asks for are read. */
export function mountSystemFonts(library: PDFiumLibrary): void {
  const { FS } = Reflect.get(library, 'module') as Pdfium;
  FS.mkdirTree(MOUNT_POINT);
  for (const [index, path] of listSystemFonts().entries()) {
    const node = FS.create(`${MOUNT_POINT}/${index}${path.slice(-4).toLowerCase()}`);
    node.usedBytes = Bun.file(path).size;
    node.stream_ops = {
      ...node.stream_ops,
      read(_, heap, offset, length, at) {
        try {
          const file = openSync(path, 'r');
          using _file = { [Symbol.dispose]: () => closeSync(file) };
          return readSync(file, heap.subarray(offset, offset + length), 0, length, at);
        } catch {
          // PDFium skips a font that seems empty.
          return 0;
        }
      },
    };
  }
}

type Call = (name: string, ...values: number[]) => number;

/**
 * PDFium lists no characters for a text object of zero width, which is what a single missing glyph is.
 * An outline gives it a width. This changes the page, so it must come after rendering.
 */
function outlineText(call: Call, parent: number, kind: 'Page' | 'FormObj'): void {
  for (let index = call(`${kind}_CountObjects`, parent) - 1; index >= 0; index--) {
    const object = call(`${kind}_GetObject`, parent, index);
    const type = call('PageObj_GetType', object);
    if (type === FORM_OBJECT) outlineText(call, object, 'FormObj');
    if (type !== TEXT_OBJECT || call('TextObj_GetTextRenderMode', object) === INVISIBLE_TEXT) continue;
    call('TextObj_SetTextRenderMode', object, STROKED_TEXT);
    call('PageObj_SetStrokeWidth', object, 1);
    // The identity transform makes PDFium measure the object again.
    call('PageObj_Transform', object, 1, 0, 0, 1, 0, 0);
  }
}

function findFontsWithoutGlyphs(pdfium: Pdfium, page: number): Set<string> {
  const call: Call = (name, ...values) => pdfium[`_FPDF${name}`]?.(...values) ?? 0;
  const scratch = pdfium.wasmExports.malloc(NAME_SIZE);
  // A Type 3 font has no font file at all: the PDF itself draws its glyphs.
  const isSubstituted = (font: number): boolean =>
    call('Font_GetIsEmbedded', font) === 0 &&
    call('Font_GetFontData', font, 0, 0, scratch) !== 0 &&
    pdfium.HEAP32[scratch / 4] !== 0;
  const readName = (font: number): string => {
    const length = call('Font_GetBaseFontName', font, scratch, NAME_SIZE);
    const name = length > NAME_SIZE ? [] : pdfium.HEAPU8.subarray(scratch, scratch + length);
    return String.fromCharCode(...name).replace(/[^\w ,+-]/g, '') || 'unnamed';
  };

  const names = new Set<string>();
  outlineText(call, page, 'Page');
  const text = call('Text_LoadPage', page);
  try {
    for (let index = call('Text_CountChars', text) - 1; index >= 0; index--) {
      const object = call('Text_GetTextObject', text, index);
      if (!object || call('TextObj_GetTextRenderMode', object) === INVISIBLE_TEXT) continue;
      const [font, code] = [call('TextObj_GetFont', object), call('Text_GetUnicode', text, index)];
      if (/[\s\p{Cc}\p{Cf}]/u.test(String.fromCharCode(code)) || !isSubstituted(font)) continue;
      if (!call('Font_GetGlyphPath', font, code, 1)) names.add(readName(font));
    }
  } finally {
    call('Text_ClosePage', text);
    pdfium.wasmExports.free(scratch);
  }
  return names;
}

/** Warns if the page has characters that neither the PDF's fonts nor the system's can draw. */
export function missingFontWarnings(page: PDFiumPage): Warning[] {
  const names = [...findFontsWithoutGlyphs(Reflect.get(page, 'module'), Reflect.get(page, 'pageIdx'))];
  if (names.length === 0) return [];
  const list = names.slice(0, MAX_NAMED_FONTS).join(', ');
  const message = `Some text is missing from the preview. Its font is not embedded, and the server has no substitute: ${list}.`;
  return [{ code: 'font_missing', message }];
}
