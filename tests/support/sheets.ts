import { makeZip } from 'client-zip';

/** An XLSX file as Excel lays it out, from the XML of its rows. */
export async function workbook(rows, { strings = [], formats = [] } = {}) {
  const kind = (name) => `http://schemas.openxmlformats.org/officeDocument/2006/relationships/${name}`;
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${kind('')}"><sheets><sheet name="A" r:id="a"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>
      <Relationship Id="a" Type="${kind('worksheet')}" Target="worksheets/a.xml"/>
      <Relationship Id="b" Type="${kind('sharedStrings')}" Target="/xl/sharedStrings.xml"/>
      <Relationship Id="c" Type="${kind('styles')}" Target="styles.xml"/></Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet>
      <numFmts>${formats.map((code, n) => `<numFmt numFmtId="${164 + n}" formatCode="${code}"/>`).join('')}</numFmts>
      <cellXfs><xf numFmtId="0"/>${formats.map((_, n) => `<xf numFmtId="${164 + n}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/worksheets/a.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  };
  const zip = makeZip(Object.entries(parts).map(([name, input]) => ({ name, input })));
  return Buffer.from(await new Response(zip).arrayBuffer());
}

/** A web server on loopback that counts its requests by path. */
export function serveFiles(respond) {
  const hits = {};
  const server = Bun.serve({
    hostname: '127.0.0.1',
    port: 0,
    fetch(request) {
      const { pathname } = new URL(request.url);
      hits[pathname] = (hits[pathname] ?? 0) + 1;
      return respond(pathname, hits[pathname], request);
    },
  });
  return { url: server.url.origin, port: server.port, hits, [Symbol.dispose]: () => void server.stop(true) };
}
