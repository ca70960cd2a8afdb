import { expect, test } from 'bun:test';
import { readSheet } from '../../src/features/catalogue/reader.ts';
import { protectCell, unprotectCell } from '../../src/features/catalogue/sheet/text-cells.ts';
import { workbook } from '../support/sheets.ts';

async function read(content, options) {
  const { collector, ...sheet } = await readSheet(Buffer.from(content), options);
  const entries = await collector.finish();
  const pairs = entries.map(({ sku, name }) => [sku, name]);
  return { ...sheet, entries, pairs, errors: collector.errors.list() };
}

const PLAIN = 'SKU,Name\n007,"Café, crème"\nAB-1,Größe\n';
const separated = (separator) => PLAIN.replace(/,(?! )/g, separator);
const inCodePage = (text, name) => {
  const characters = new TextDecoder(name).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  return Buffer.from([...text].map((character) => characters.indexOf(character)));
};

test.each([
  ['semicolons', separated(';')],
  ['tabs', separated('\t')],
  ['bars', separated('|')],
  ['a declared separator', `sep=;\r\n${separated(';')}`],
  ['spaces after the commas', separated(', ')],
  ['a byte-order mark', `\ufeff${PLAIN}`],
  ['UTF-16', Buffer.from(`\ufeff${separated('\t')}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(PLAIN, 'utf16le').swap16()],
  ['Windows-1252', inCodePage(PLAIN, 'windows-1252')],
  ['Mac Roman', inCodePage(PLAIN, 'macintosh')],
  ['a zero byte in a cell', PLAIN.replace('Caf', 'C\0af')],
  ['carriage returns', PLAIN.replaceAll('\n', '\r')],
  ['decomposed accents', PLAIN.normalize('NFD')],
  ['a title and empty rows', `Price list, spring\n\n,\n${PLAIN.replaceAll('\n', '\n\n')}`],
  ['other headers', PLAIN.replace('SKU,Name', ' item_no. ,PRODUCT NAME')],
  ['a SKU as a text formula', PLAIN.replace('007', '="007"')],
])('a sheet with %s gives the same products', async (_, content) => {
  const { pairs, errors } = await read(content);
  expect(errors).toEqual([]);
  expect(pairs).toEqual([
    ['007', 'Café, crème'],
    ['AB-1', 'Größe'],
  ]);
});

test.each([
  ['windows-1250', 'Żółta łódź z masztem'],
  ['windows-1251', 'Льняная рубашка с длинным рукавом'],
])('the code page %s is guessed, and the guess is reported', async (encoding, name) => {
  const sheet = await read(inCodePage(`SKU;Name\n1;${name}`, encoding));
  expect(sheet).toMatchObject({ pairs: [['1', name]], guessedEncoding: encoding });
});

test('a workbook gives its cells as they are shown, and reports a SKU that became a date', async () => {
  const row = (number, sku, style = 0) =>
    `<row r="${number}"><c r="B${number}" s="${style}"><v>${sku}</v></c><c t="s"><v>2</v></c></row>`;
  const header = '<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c></row>';
  const rows = row(3, 42, 1) + row(5, 4006381333931) + row(6, '1.2345678901234501E+17') + row(7, 45000, 2);
  const strings = [
    '<t>sku</t>',
    '<t>name</t>',
    '<r><t>Tea &amp; </t></r><r><t>cup</t></r><rPh><t>x</t></rPh>',
  ];
  const sheet = await read(await workbook(header + rows, { strings, formats: ['00000', 'd-mmm'] }));
  expect(sheet.pairs).toEqual(['00042', '4006381333931', '1.23E+17'].map((sku) => [sku, 'Tea & cup']));
  expect(sheet.errors).toEqual([{ row: 7, column: 'sku', detail: expect.stringContaining('into a date') }]);
});

test('a workbook that declares too large a sheet is refused before it is unpacked', async () => {
  const bytes = await workbook('<not-even-xml');
  const entry = bytes.lastIndexOf('PK\x01\x02', undefined, 'latin1');
  bytes.writeUInt32LE(2 ** 30, entry + 24);
  await expect(readSheet(bytes)).rejects.toMatchObject({ code: 'sheet_too_large' });
});

test.each([
  ['', 'is empty'],
  [Buffer.concat([Buffer.from(`${PLAIN}C,`), Buffer.from([0xe9, 10])]), 'line 4 has a character'],
  ['SKU,Name\n1,A\n2,"B\n3,C', 'Row 3 opens a quotation mark'],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old Excel file'],
  [Buffer.from('89504e470d0a1a0a0000000d', 'hex'), 'not a sheet'],
  ['PK\x03\x04 and nothing more', 'damaged'],
])('an unreadable file is refused with its cause (%#)', async (content, cause) => {
  await expect(read(content)).rejects.toMatchObject({
    code: 'invalid_sheet',
    message: expect.stringContaining(cause),
  });
});

test("Shopify's rows for images and variants join their product", async () => {
  const { layout, entries } =
    await read(`Handle,Title,Body (HTML),Published,Variant SKU,Image Src,Image Position,Image Alt Text,Variant Image,Status
shirt,Shirt,<p>Linen &amp; cotton</p><ul><li>Soft</li></ul>,TRUE,'0042,https://a.example/2.jpg,2,Back,https://a.example/red.jpg,draft
shirt,,,,0043,https://a.example/1.jpg,1,Front,,
shirt,,,,,https://a.example/3.jpg,3,,,`);
  expect(layout).toBe('shopify');
  expect(entries).toMatchObject([
    { sku: '0042', name: 'Shirt', description: 'Linen & cotton\n\n• Soft', published: false },
  ]);
  expect(entries[0].images.map(({ url, alt }) => [url.slice(18), alt])).toEqual([
    ['1.jpg', 'Front'],
    ['2.jpg', 'Back'],
    ['3.jpg', ''],
    ['red.jpg', undefined],
  ]);
});

test("WooCommerce's variations give their images to their product", async () => {
  const { layout, entries } =
    await read(`ID,Type,SKU,Name,Published,Short description,Description,Images,Parent
8,variation,H-R,Hoodie - Red,1,,,https://a.example/red.jpg,id:7
7,variable,H,Hoodie,-1,Short,One\\nTwo,"https://a.example/w_1,h_2.jpg, https://a.example/2.jpg",`);
  expect(layout).toBe('woocommerce');
  expect(entries).toMatchObject([{ sku: 'H', description: 'One\nTwo', published: false }]);
  expect(entries[0].images.map(({ url }) => url.slice(18))).toEqual(['w_1,h_2.jpg', '2.jpg', 'red.jpg']);
});

test('a cell that a spreadsheet would change is protected, and is read back as it was', () => {
  const atRisk = ['=1+1', '+1', '-x', '@a', "'=1", '007', '1-2', '12E3', '4006381333931', '="1"', "'5"];
  for (const text of atRisk) expect(protectCell(text)).toBe(`'${text}`);
  for (const text of ['AB-1', '42', "'90s shirt"]) expect(protectCell(text)).toBe(text);
  for (const text of [...atRisk, "'90s shirt"]) expect(unprotectCell(protectCell(text))).toBe(text);
});
