import { expect, test } from 'bun:test';
import { download, formOf, json, problem, statusOf } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const PAST = 'Sun, 06 Nov 1994 08:49:37 GMT';
const FUTURE = 'Fri, 01 Jan 2100 00:00:00 GMT';
const etagFor = (text) => `"${sha256(Buffer.from(text))}"`;

onStacks('conditional requests', (stack) => {
  const service = useService(stack);
  const send = (...args) => service.admin.send(...args);
  const newFile = () => service.admin.upload(`${crypto.randomUUID()}.txt`, 'first', { isPublic: true });
  const contentOf = async ({ id }) => (await send('GET', `/api/assets/${id}/content`)).text();
  const refused = (response) => problem(response, 412, 'precondition_failed');

  test('reads evaluate them in the order of RFC 9110, also from memory', async () => {
    const asset = await newFile();
    const etag = etagFor('first');
    const modified = (await fetch(asset.url)).headers.get('last-modified');
    expect(modified).toBe(new Date(asset.updatedAt).toUTCString());
    const range = 'bytes=0-1';
    const cases = [
      [{ 'if-match': `"a,b", ${etag}` }, 200],
      [{ 'if-match': '*' }, 200],
      [{ 'if-match': '"other"' }, 412],
      [{ 'if-match': `W/${etag}` }, 412],
      [{ 'if-match': '"other"', 'if-none-match': etag }, 412],
      [{ 'if-match': '"other"', range: 'bytes=99-' }, 412],
      [{ 'if-match': etag, 'if-unmodified-since': PAST }, 200],
      [{ 'if-unmodified-since': modified }, 200],
      [{ 'if-unmodified-since': PAST }, 412],
      [{ 'if-unmodified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }, 412],
      [{ 'if-unmodified-since': 'Sun Nov  6 08:49:37 1994' }, 412],
      [{ 'if-unmodified-since': '1' }, 200],
      [{ 'if-modified-since': modified }, 304],
      [{ 'if-modified-since': PAST }, 200],
      [{ 'if-none-match': '"other"', 'if-modified-since': FUTURE }, 200],
      [{ 'if-none-match': `W/${etag}`, 'if-modified-since': PAST, range }, 304],
      [{ range, 'if-range': modified }, 206],
      [{ range, 'if-range': FUTURE }, 200],
      [{ range, 'if-range': `W/${etag}` }, 200],
    ];
    for (const [headers, status] of cases) {
      const viaApi = await send('GET', `/api/assets/${asset.id}/content`, undefined, headers);
      expect([headers, await statusOf(asset.url, { headers }), viaApi.status]).toEqual([
        headers,
        status,
        status,
      ]);
    }
  });

  const writes = {
    'replacing content': ({ id }, headers) => send('PUT', `/api/assets/${id}/content`, 'third', headers),
    appending: ({ id }, headers) => send('POST', `/api/assets/${id}/append`, 'third', headers),
    prepending: ({ id }, headers) => send('POST', `/api/assets/${id}/prepend`, 'third', headers),
    'restoring a version': ({ id }, headers) =>
      send('POST', `/api/assets/${id}/versions/1/restore`, undefined, headers),
    'a raw upload': ({ name }, headers) =>
      send('POST', `/api/uploads?filename=${name}&overwrite=true`, 'third', headers),
    'a form upload': ({ path }, headers) =>
      send('POST', '/api/uploads', formOf('other.txt', 'third', { path, overwrite: true }), headers),
    'a tus upload': ({ name }, headers) =>
      send('POST', `/api/uploads/tus?filename=${name}&overwrite=true`, 'third', {
        'tus-resumable': '1.0.0',
        'upload-length': '5',
        'content-type': 'application/offset+octet-stream',
        ...headers,
      }),
    trashing: ({ id }, headers) => send('DELETE', `/api/assets/${id}`, undefined, headers),
    purging: ({ id }, headers) => send('DELETE', `/api/assets/${id}?permanent=true`, undefined, headers),
  };

  test.each(Object.keys(writes))('%s happens only if its preconditions hold', async (name) => {
    const asset = await newFile();
    const etag = (await send('PUT', `/api/assets/${asset.id}/content`, 'second')).headers.get('etag');
    expect(etag).toBe(etagFor('second'));
    await refused(writes[name](asset, { 'if-match': etagFor('first') }));
    await refused(writes[name](asset, { 'if-none-match': '*' }));
    await refused(writes[name](asset, { 'if-unmodified-since': PAST }));
    expect(await contentOf(asset)).toBe('second');
    expect((await writes[name](asset, { 'if-match': etag, 'if-modified-since': FUTURE })).ok).toBe(true);
    expect(await contentOf(asset)).not.toBe('second');
  });

  test.each(['if-match', 'if-unmodified-since'])('%s is checked again at the commit', async (name) => {
    const asset = await newFile();
    const path = `/api/assets/${asset.id}/content`;
    using slow = await openRequest(service.url, 'PUT', path, {
      ...service.admin.headers,
      [name]: name === 'if-match' ? etagFor('first') : new Date(asset.updatedAt).toUTCString(),
      'content-length': 4,
      expect: '100-continue',
    });
    await eventually(() => expect(slow.received()).toContain('100 Continue'));
    await json(send('PUT', path, 'quick'));
    slow.socket.write('slow');
    await eventually(() => expect(slow.received()).toContain('precondition_failed'));
    expect(await contentOf(asset)).toBe('quick');
    await service.settled();
  });

  test('of racing writers with one condition, exactly one wins', async () => {
    const race = async (write) =>
      (await Promise.all(['a', 'b', 'c', 'd'].map(write))).map(({ status }) => status).sort();
    const { id } = await newFile();
    const ifMatch = { 'if-match': etagFor('first') };
    expect(await race((text) => send('PUT', `/api/assets/${id}/content`, text, ifMatch))).toEqual([
      200, 412, 412, 412,
    ]);
    const create = (text) =>
      send('POST', '/api/uploads?filename=once.txt&overwrite=true', text, { 'if-none-match': '*' });
    expect(await race(create)).toEqual([201, 412, 412, 412]);
  });

  test('If-Match makes no file at a free path', async () => {
    await refused(
      send('POST', '/api/uploads', formOf('absent.txt', 'a', { overwrite: true }), { 'if-match': '*' }),
    );
    await problem(send('GET', '/api/files/stat?path=absent.txt'), 404, 'asset_not_found');
  });

  test('a presigned upload keeps its preconditions until it completes', async () => {
    const asset = await newFile();
    const request = { filename: asset.name, size: 4, overwrite: true };
    const grant = await json(send('POST', '/api/uploads/presign', request, { 'if-match': etagFor('first') }));
    expect(await statusOf(grant.url, { method: 'PUT', body: 'late', headers: grant.headers })).toBe(200);
    await json(send('PUT', `/api/assets/${asset.id}/content`, 'second'));
    await refused(send('POST', '/api/uploads/complete', { key: grant.key }));
    expect(await contentOf(asset)).toBe('second');
  });

  test('a retry with its Idempotency-Key is not refused for its own change', async () => {
    const asset = await newFile();
    const headers = { 'if-match': etagFor('first'), 'idempotency-key': asset.id };
    for (const _ of [1, 2]) expect((await json(writes['replacing content'](asset, headers))).version).toBe(2);
  });

  test('a partial write is refused', async () => {
    const asset = await newFile();
    for (const name of ['replacing content', 'appending', 'prepending', 'a raw upload', 'a form upload'])
      await problem(writes[name](asset, { 'content-range': 'bytes 0-4/8893' }), 400, 'partial_write');
    expect(String(await download(asset.url))).toBe('first');
    await json(writes['a form upload'](asset, { 'content-range': 'bytes 0-4/5' }), 201);
  });
});
