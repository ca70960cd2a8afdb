import { protectCell } from './text-cells.ts';

/** Rows in batches, so that a large sheet is made a slice at a time. */
export type RowBatches = AsyncIterable<string[][]>;

const XML_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPREADSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
export const XLSX_TYPE = `${SPREADSHEET}.sheet`;

function relationships(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(
    ([kind, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

/** Style 1 has the number format 49, "Text", so a cell stays text when someone edits it. */
const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/><Override PartName="/xl/workbook.xml" ContentType="${XLSX_TYPE}.main+xml"/><Override PartName="/xl/worksheets/sheet1.xml" ContentType="${SPREADSHEET}.worksheet+xml"/><Override PartName="/xl/styles.xml" ContentType="${SPREADSHEET}.styles+xml"/></Types>`,
  '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="Products" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
  'xl/styles.xml': `<styleSheet ${MAIN}><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="2"><xf numFmtId="0" xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/></cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

/** 0 gives `A`, and 26 gives `AA`. */
export function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26))
  );
}

function escapeXml(text: string): string {
  const encoded = text.replace(
    /_(?=x[0-9a-f]{4}_)|[^\t\n\x20-\ufffd]/gi,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  return Bun.escapeHTML(encoded);
}

async function* worksheet(batches: RowBatches): AsyncGenerator<Uint8Array> {
  yield Buffer.from(
    `${XML_HEAD}<worksheet ${MAIN}><cols><col min="1" max="400" width="24" style="1" customWidth="1"/></cols><sheetData>`,
  );
  let number = 0;
  const toCell = (text: string, index: number): string =>
    text &&
    `<c r="${columnLetters(index)}${number}" s="1" t="inlineStr"><is><t xml:space="preserve">${escapeXml(text)}</t></is></c>`;
  for await (const rows of batches)
    yield Buffer.from(
      rows.map((cells) => `<row r="${++number}">${cells.map(toCell).join('')}</row>`).join(''),
    );
  yield Buffer.from('</sheetData></worksheet>');
}

export async function writeXlsx(batches: RowBatches): Promise<Uint8Array[]> {
  const { TextReader, ZipWriter } = await import('@zip.js/zip.js');
  const chunks: Uint8Array[] = [];
  const output = new WritableStream<Uint8Array>({ write: (chunk) => void chunks.push(chunk) });
  // Some spreadsheet programs refuse ZIP64, which an entry of unknown size would get.
  const zip = new ZipWriter(output, { useWebWorkers: false, zip64: false, extendedTimestamp: false });
  for (const [path, xml] of Object.entries(FIXED_PARTS)) await zip.add(path, new TextReader(XML_HEAD + xml));
  const source = worksheet(batches);
  const sheet = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await source.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  await zip.add('xl/worksheets/sheet1.xml', sheet);
  await zip.close();
  return chunks;
}

/** Writes UTF-8 with a byte-order mark, without which Excel assumes a legacy code page. */
export async function writeCsv(batches: RowBatches, protect: { numbers: boolean }): Promise<Uint8Array[]> {
  const toField = (cell: string): string => {
    const text = protectCell(cell, protect);
    // Semicolons and tabs are quoted too, since some spreadsheets split on them.
    return /[",;\t\r\n]|^\s/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const chunks = [Buffer.from('\ufeff')];
  for await (const rows of batches)
    chunks.push(Buffer.from(rows.map((cells) => `${cells.map(toField).join(',')}\r\n`).join('')));
  return chunks;
}
