import { describe, expect, test } from 'bun:test';
import { expectColour, pixelAt } from '../support/images.ts';
import { useDecoder } from '../support/pictures.ts';

const decode = useDecoder();
const simpleFont = (name) =>
  `<< /Type /Font /Subtype /Type1 /BaseFont /${name} /Encoding /WinAnsiEncoding >>`;
const JAPANESE = `<< /Type /Font /Subtype /Type0 /BaseFont /HeiseiMin-W3 /Encoding /UniJIS-UCS2-H /DescendantFonts [
  << /Type /Font /Subtype /CIDFontType0 /BaseFont /HeiseiMin-W3
     /CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >>
     /FontDescriptor << /Type /FontDescriptor /FontName /HeiseiMin-W3 /Flags 6 >> >> ] >>`;
const TYPE_3 = `<< /Type /Font /Subtype /Type3 /FontBBox [0 0 1 1] /FontMatrix [1 0 0 1 0 0] /FirstChar 97 /LastChar 97
  /Widths [1] /Encoding << /Differences [97 /a] >> /CharProcs << /a 3 0 R >> >>`;
const stream = (content) => `<< /Length ${content.length} >>\nstream\n${content}\nendstream`;
const show = (text) => `BT /F 40 Tf 10 30 Td ${text} Tj ET`;

/** One page for each drawing. PDFium rebuilds the missing cross-reference table. */
function preview(drawings, font = simpleFont('Helvetica')) {
  const resources = `/Font << /F ${font} >> /ExtGState << /Color << /BM /Color >> /Difference << /BM /Difference >> >>`;
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Count ${drawings.length} /Kids [${drawings.map((_, n) => `${4 + 2 * n} 0 R`).join(' ')}] >>`,
    stream('1 0 d0 0 0 1 1 re f'),
    ...drawings.flatMap((drawing, n) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 400 100] /Resources << ${resources} >> /Contents ${5 + 2 * n} 0 R >>`,
      stream(drawing),
    ]),
  ].map((object, n) => `${n + 1} 0 obj\n${object}\nendobj\n`);
  return decode(`%PDF-1.4\n${objects.join('')}trailer\n<< /Root 1 0 R >>\n%%EOF\n`, 'application/pdf');
}

describe('a PDF', () => {
  test.each(['Color', 'Difference'])('does not blend %s with its paper', async (mode) => {
    const { full } = await preview([`/${mode} gs 0.784 0.235 0.196 rg 0 0 200 100 re f`]);
    expectColour(await pixelAt(full, 0.2, 0.5), [200, 60, 50]);
    expectColour(await pixelAt(full, 0.8, 0.5), [255, 255, 255, 255]);
  });

  test('either draws text whose font is not embedded, or names the font in a warning', async () => {
    // The character is a black square.
    const { full, warnings } = await preview([show('<25a0>')], JAPANESE);
    const [ink] = await pixelAt(full, 30 / 400, 0.55);
    const warning = { code: 'font_missing', message: expect.stringContaining('HeiseiMin-W3') };
    expect(warnings).toEqual(ink < 128 ? [] : [warning]);
  });

  test.each([
    ['a standard font', show('(Caf\\351 \\225 \\200 5)'), simpleFont('Times-Roman')],
    ['a Latin font that has a substitute', show('(Some text)'), simpleFont('Frutiger')],
    ['a font that it draws itself', show('(aa)'), TYPE_3],
    ['invisible text from OCR', `3 Tr ${show('<65e5>')}`, JAPANESE],
  ])('with %s has no warning', async (_, drawing, font) => {
    expect((await preview([drawing], font)).codes).toEqual([]);
  });

  test('gives the text of all its pages, up to a limit', async () => {
    expect((await preview([show('(Linen shirt)'), '', show('(Caf\\351)')])).text).toBe('Linen shirt Café');
    expect((await preview([''])).text).toBeUndefined();
    const long = await preview(Array(12).fill(show(`(${'abcdefg '.repeat(1250)})`)));
    expect(long.text.length).toBeWithin(99_990, 100_001);
  });
});
