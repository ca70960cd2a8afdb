import type { PDFiumDocument } from '@hyzyla/pdfium';

const MAX_CHARACTERS = 100_000;
const MAX_PAGES = 500;
/** Pages of heavy artwork are slow to parse, and must not cost the PDF its preview. */
const MAX_MILLISECONDS = 10_000;
/** PDFium marks a word that was hyphenated at the end of a line with one of these. */
const LINE_END_HYPHEN = /[\ufffe\u00ad]/g;

function readPage(document: PDFiumDocument, index: number): string {
  try {
    const page = document.getPage(index);
    using _page = { [Symbol.dispose]: () => page.close() };
    return page.getText();
  } catch {
    // The pages after a damaged one can still be read.
    return '';
  }
}

/** Returns the text from the start of the document on one line, or nothing if it has none. */
export function extractText(document: PDFiumDocument): string | undefined {
  const deadline = performance.now() + MAX_MILLISECONDS;
  const pages = Math.min(document.getPageCount(), MAX_PAGES);
  let text = '';
  for (
    let index = 0;
    index < pages && text.length < MAX_CHARACTERS && performance.now() < deadline;
    index++
  ) {
    const words = readPage(document, index)
      .replace(LINE_END_HYPHEN, '')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim();
    // NFKC splits ligatures, so that "ﬁle" is found as "file".
    if (words) text += `${words.slice(0, MAX_CHARACTERS).normalize('NFKC')} `;
  }
  return text.slice(0, MAX_CHARACTERS).trim().toWellFormed() || undefined;
}
