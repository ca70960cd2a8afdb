import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { createClient } from '../../src/client/index.ts';
import { formOf, json, problem } from '../support/client.ts';
import { photo, quarters } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const sha256 = (bytes) => new Bun.CryptoHasher('sha256').update(bytes).digest('hex');
const list = (name, kind, ...items) =>
  `<d:${name}><rdf:${kind}>${items.map((item) => `<rdf:li>${item}</rdf:li>`).join('')}</rdf:${kind}></d:${name}>`;
const withXmp = (properties, format = 'jpeg') =>
  quarters(30, 20)
    .withXmp(
      `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
      <rdf:Description xmlns:d="http://purl.org/dc/elements/1.1/" xmlns:p="http://ns.adobe.com/photoshop/1.0/"
        p:DateCreated="2024-05-01T10:30+02:00">${properties}</rdf:Description></rdf:RDF></x:xmpmeta>`,
    )
    .toFormat(format)
    .toBuffer();
const titled = (title, ...tags) => withXmp(list('title', 'Alt', title) + list('subject', 'Bag', ...tags));

async function withIptc(fields, encoding) {
  const sized = (bytes, width) =>
    Buffer.concat([Buffer.alloc(width - 1), Buffer.from([bytes.length]), bytes]);
  const data = Buffer.concat(
    fields.flatMap(([field, text]) => [Buffer.from([0x1c, 2, field]), sized(Buffer.from(text, encoding), 2)]),
  );
  const segment = Buffer.concat([Buffer.from('Photoshop 3.0\x008BIM\x04\x04\0\0'), sized(data, 4)]);
  const start = Buffer.from([0xff, 0xd8, 0xff, 0xed, 0, segment.length + 2]);
  return Buffer.concat([start, segment, (await photo(30, 20)).subarray(2)]);
}

onStacks('the description of an upload', (stack) => {
  const service = useService(stack);
  const send = (...args) => service.admin.send(...args);
  const search = async (q) => (await service.admin.get(`/api/assets?q=${q}`)).items.map(({ id }) => id);
  const replace = (asset, bytes, fields) =>
    json(send('PUT', `/api/assets/${asset.id}/content`, formOf('a.jpg', bytes, fields)));

  test.each(['jpeg', 'png', 'webp', 'tiff'])(
    'comes from the XMP in a %s, also for a duplicate',
    async (format) => {
      const bytes = await withXmp(
        list('title', 'Alt', 'Tür &amp; Tor') +
          list('subject', 'Bag', 'door', 'Door', 'red, dark') +
          list('description', 'Alt', 'Two\nlines') +
          list('creator', 'Seq', 'Studio', 'Agency') +
          list('rights', 'Alt', '© Example'),
        format,
      );
      for (const name of ['first', 'duplicate']) {
        expect(await service.admin.upload(name, bytes)).toMatchObject({
          title: 'Tür & Tor',
          tags: ['door', 'red, dark'],
          metadata: {
            caption: 'Two lines',
            creator: 'Studio, Agency',
            copyright: '© Example',
            takenAt: '2024-05-01T10:30:00+02:00',
          },
        });
      }
    },
  );

  test.each(['utf8', 'latin1'])('comes from IPTC in %s', async (encoding) => {
    const fields = [
      [5, 'Café'],
      [25, 'crème'],
      [25, 'cup'],
      [120, 'A caption'],
      [80, 'Studio'],
      [116, '©'],
    ];
    expect(await service.admin.upload('a.jpg', await withIptc(fields, encoding))).toMatchObject({
      title: 'Café',
      tags: ['crème', 'cup'],
      metadata: { caption: 'A caption', creator: 'Studio', copyright: '©' },
    });
  });

  test('is cut to the limits when it comes from the file', async () => {
    const keywords = Array.from({ length: 150 }, (_, n) => `${n}${'x'.repeat(120)}`);
    const { title, tags } = await service.admin.upload('a.jpg', await titled('😀'.repeat(200), ...keywords));
    expect([title, tags.length, tags[0].length]).toEqual(['😀'.repeat(127), 100, 100]);
  });

  test("prefers the upload's own title and tags", async () => {
    const bytes = await titled('Inside', 'inner');
    const upload = (fields) => service.admin.upload('a.jpg', bytes, fields);
    expect(await upload({ title: 'Mine', tags: '' })).toMatchObject({ title: 'Mine', tags: ['inner'] });
    expect(await upload({ tags: 'a, b' })).toMatchObject({ title: 'Inside', tags: ['a', 'b'] });
    expect((await upload({ tags: '[]' })).tags).toEqual([]);
    const form = formOf('a.jpg', bytes, { tags: 'one' });
    form.append('tags', 'two');
    expect((await service.admin.create('/api/uploads', form)).tags).toEqual(['one', 'two']);
  });

  test('follows a replacement, except for what a person typed', async () => {
    const asset = await service.admin.upload('a.jpg', await titled('First', 'one'));
    await service.admin.patch(`/api/assets/${asset.id}`, { title: 'Typed' });
    expect(await replace(asset, await titled('Second', 'two'))).toMatchObject({
      title: 'Typed',
      tags: ['two'],
    });
    expect(await replace(asset, await photo(), { title: 'Given' })).toMatchObject({
      title: 'Given',
      tags: ['two'],
    });
  });

  test('makes the caption searchable for as long as the asset has that content', async () => {
    const asset = await service.admin.upload(
      '---',
      await withXmp(list('description', 'Alt', 'A lighthouse')),
    );
    expect(await search('lightho')).toEqual([asset.id]);
    await service.admin.patch(`/api/assets/${asset.id}`, { title: 'Coast' });
    expect(await search('coast+lighthouse')).toEqual([asset.id]);
    await replace(asset, await withXmp(list('description', 'Alt', 'A windmill')));
    expect([await search('lighthouse'), await search('windmill')]).toEqual([[], [asset.id]]);
  });

  test("makes a PDF's text searchable", async () => {
    const drawing = 'BT /F 12 Tf 10 30 Td (Quarterly invoice) Tj ET';
    const font = '<< /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>';
    const objects = [
      '<< /Type /Catalog /Pages 2 0 R >>',
      '<< /Type /Pages /Count 1 /Kids [3 0 R] >>',
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 400 100] /Resources ${font} /Contents 4 0 R >>`,
      `<< /Length ${drawing.length} >>\nstream\n${drawing}\nendstream`,
    ].map((object, n) => `${n + 1} 0 obj\n${object}\nendobj\n`);
    const pdf = `%PDF-1.4\n${objects.join('')}trailer\n<< /Root 1 0 R >>\n%%EOF\n`;
    const asset = await service.admin.upload('a.pdf', pdf);
    expect(await search('invoice+quarter')).toEqual([asset.id]);
  });

  const given = { title: 'Mug', alt: 'A mug', tags: ['a, b', 'c'], customMetadata: { note: ' two\nlines ' } };
  const asText = (options) =>
    Object.fromEntries(
      Object.entries(options).map(([name, value]) => [
        name,
        typeof value === 'string' ? value : JSON.stringify(value),
      ]),
    );
  const presigned = async (bytes, atStart, atEnd) => {
    const request = { filename: 'a.bin', size: bytes.length, ...atStart };
    const { key, url, headers } = await (await send('POST', '/api/uploads/presign', request)).json();
    await fetch(url, { method: 'PUT', headers, body: bytes });
    return send('POST', '/api/uploads/complete', { key, ...atEnd });
  };
  const METHODS = {
    form: (bytes, options) => service.admin.tryUpload('a.bin', bytes, asText(options)),
    'raw body': (bytes, options) =>
      send('POST', `/api/uploads?${new URLSearchParams({ filename: 'a.bin', ...asText(options) })}`, bytes),
    presign: (bytes, options) => presigned(bytes, options, {}),
    complete: (bytes, options) => presigned(bytes, {}, options),
    tus: (bytes, options) =>
      send('POST', '/api/uploads/tus', bytes, {
        'tus-resumable': '1.0.0',
        'upload-length': String(bytes.length),
        'content-type': 'application/offset+octet-stream',
        'upload-metadata': Object.entries({ filename: 'a.bin', ...asText(options) })
          .map(([name, value]) => `${name} ${btoa(value)}`)
          .join(),
      }),
    'product image': async (bytes, options) => {
      const { id } = await service.admin.create('/api/products', { name: 'Mug' });
      return send('POST', `/api/products/${id}/images`, formOf('a.jpg', bytes, asText(options)));
    },
  };

  test.each(Object.keys(METHODS))('and a hash can be given by %s', async (method) => {
    const bytes = await photo(30, 20);
    const stored = async () =>
      (await service.admin.assets()).filter(({ original }) => original.sha256 === sha256(bytes));
    await problem(METHODS[method](bytes, { sha256: sha256('other') }), 422, 'hash_mismatch');
    expect(await stored()).toEqual([]);
    expect((await METHODS[method](bytes, { ...given, sha256: sha256(bytes).toUpperCase() })).status).toBe(
      201,
    );
    expect(await stored()).toMatchObject([given]);
  });

  test.each([{ title: 'x'.repeat(256) }, { tags: '[1]' }, { customMetadata: '[]' }, { sha256: 'abc' }])(
    'is refused if it is invalid: %#',
    (fields) => problem(service.admin.tryUpload('a.bin', 'text', fields), 422, 'invalid_field'),
  );

  test.each([10, 30_000])(
    'can be given to the client, with %d characters of custom metadata',
    async (length) => {
      const client = createClient({ url: service.url, key: service.admin.key });
      const options = { ...given, customMetadata: { note: 'x'.repeat(length) } };
      expect(await client.upload(randomBytes(10), options)).toMatchObject(options);
    },
  );
});
