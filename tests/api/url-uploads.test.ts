// Every request here goes to a server on loopback that the test itself starts.
import { describe, expect, test } from 'bun:test';
import { createServer } from 'node:net';
import { openUrl } from '../../src/features/url-uploads/request.ts';
import { download, json, problem } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { serveFiles } from '../support/sheets.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const redirect = (location) => new Response(null, { status: 302, headers: { location } });
const endless = () =>
  new Response(
    new ReadableStream({ pull: (body) => Bun.sleep(1).then(() => body.enqueue(new Uint8Array(4096))) }),
  );

describe('with private addresses allowed', () => {
  const service = useService(SQLITE_LOCAL, { FETCH_ALLOW_PRIVATE: 'true', MAX_UPLOAD_SIZE: '100000' });
  const upload = (body, headers) => service.admin.send('POST', '/api/uploads/url', body, headers);

  test('a file is fetched through redirects, and takes the upload options', async () => {
    using host = serveFiles((path) =>
      path === '/old' ? redirect('/caf%C3%A9.txt?v=1') : new Response('hello'),
    );
    const send = () =>
      json(
        upload(
          { url: `${host.url}/old`, path: 'in/', title: 'T', isPublic: true },
          { 'idempotency-key': 'k' },
        ),
        201,
      );
    const asset = await send();
    expect(asset).toMatchObject({ path: 'in/café.txt', title: 'T' });
    expect(Buffer.from(await download(asset.url)).toString()).toBe('hello');
    expect((await send()).id).toBe(asset.id);
    expect(host.hits['/old']).toBe(1);
  });

  test("a compressed response is stored decoded, under the server's name for it", async () => {
    const headers = {
      'content-encoding': 'gzip',
      'content-disposition': "attachment; filename*=UTF-8''%C3%BC.txt",
    };
    using host = serveFiles(() => new Response(Bun.gzipSync('hello'), { headers }));
    expect(await json(upload({ url: host.url }), 201)).toMatchObject({ name: 'ü.txt', size: 5 });
  });

  test('an error, a loop, another scheme and too many bytes are refused, and nothing is kept', async () => {
    const responses = {
      '/missing': () => new Response('', { status: 404 }),
      '/loop': () => redirect('/loop'),
      '/ftp': () => redirect(host.url.replace('http', 'ftp')),
      '/endless': endless,
    };
    using host = serveFiles((path) => responses[path]());
    const before = await service.settled();
    await problem(upload({ url: `${host.url}/missing` }), 422, 'fetch_failed');
    await problem(upload({ url: `${host.url}/loop` }), 422, 'fetch_failed');
    expect(host.hits['/loop']).toBe(6);
    await problem(upload({ url: `${host.url}/ftp` }), 422, 'invalid_field');
    await problem(upload({ url: `${host.url}/endless` }), 413, 'file_too_large');
    expect(await service.settled()).toEqual(before);
  });

  test('a download that is cut short stores nothing', async () => {
    const server = createServer((socket) =>
      socket.once('data', () => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf')),
    );
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    await problem(
      upload({ url: `http://127.0.0.1:${server.address().port}/a.txt` }),
      422,
      'fetch_failed',
    ).finally(() => server.close());
  });
});

describe('by default', () => {
  const service = useService(SQLITE_LOCAL);

  test('a private address is refused without a request', async () => {
    using host = serveFiles(() => new Response('secret'));
    for (const name of ['127.0.0.1', 'localhost']) {
      const url = `http://${name}:${host.port}/`;
      const response = await service.admin.send('POST', '/api/uploads/url', { url });
      expect(await json(response, 422)).toMatchObject({
        code: 'private_address',
        detail: expect.stringContaining('FETCH_ALLOW_PRIVATE'),
      });
    }
    expect(host.hits).toEqual({});
  });
});

test('a name is checked by what it resolves to, and the connection goes to that address', async () => {
  using host = serveFiles((_path, _count, request) => new Response(request.headers.get('host')));
  const url = `http://shop.invalid:${host.port}/`;
  const resolve = async () => [{ address: '127.0.0.1' }];
  await expect(openUrl(url, { allowsPrivate: false, resolve })).rejects.toMatchObject({
    code: 'private_address',
  });
  expect(host.hits).toEqual({});
  using file = await openUrl(url, { allowsPrivate: true, resolve });
  expect(Buffer.concat(await Array.fromAsync(file.body)).toString()).toBe(`shop.invalid:${host.port}`);
});

test('a silent server and an endless download both run out of time', async () => {
  using host = serveFiles((path) => (path === '/silent' ? new Promise(() => {}) : endless()));
  await expect(openUrl(`${host.url}/silent`, { allowsPrivate: true, stallSeconds: 0.05 })).rejects.toThrow(
    'sent nothing',
  );
  const readAll = async () => {
    using file = await openUrl(host.url, { allowsPrivate: true, totalSeconds: 0.2 });
    await Array.fromAsync(file.body);
  };
  await expect(readAll()).rejects.toThrow('took more than');
});
