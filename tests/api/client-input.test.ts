import { afterAll, expect, spyOn, test } from 'bun:test';
import { Readable } from 'node:stream';
import { runInNewContext } from 'node:vm';
import { createClient } from '../../src/client/index.ts';

// This server shows what the client put on the wire, and whether it sent anything at all.
const received = [];
const server = Bun.serve({
  hostname: '127.0.0.1',
  port: 0,
  async fetch(request) {
    received.push([...(await request.bytes())]);
    const ignored = new URL(request.url).searchParams.get('ignored');
    return Response.json({}, { headers: ignored ? { 'stowage-ignored-fields': ignored } : {} });
  },
});
afterAll(() => server.stop(true));
const url = server.url.href;
const client = createClient({ url, key: 'key' });

function transferredBuffer() {
  const bytes = new Uint8Array(4);
  bytes.buffer.transfer();
  return bytes;
}

test.each([
  ['a path', () => './photo.jpg'],
  ['a promise', () => Promise.resolve(new Blob(['a']))],
  ['a response with an error', () => new Response('a', { status: 404 })],
  ['a file URL', () => new URL('file:///photo.jpg')],
  ['a stream that decodes its bytes', () => Readable.from([Buffer.from('a')]).setEncoding('base64')],
  ['a form', () => new FormData()],
  ['a number', () => 7],
  ['an imitation of a Blob', () => ({ size: 1, [Symbol.toStringTag]: 'Blob' })],
  ['a transferred buffer', transferredBuffer],
])('the client sends no request for %s', async (_, make) => {
  const before = received.length;
  await expect(client.upload(make(), { overwrite: true })).rejects.toMatchObject({ code: 'invalid_file' });
  expect(() => client.createUpload(make())).toThrow();
  await expect(client.request('PUT', '/api/assets/1/content', make())).rejects.toMatchObject({
    code: 'invalid_body',
  });
  expect(received).toHaveLength(before);
});

test('an upload takes no other object, and a JSON request takes no bytes', async () => {
  for (const value of [undefined, null, { path: 'a.jpg' }, [new Blob(['a'])]])
    await expect(client.upload(value)).rejects.toMatchObject({ code: 'invalid_file' });
  for (const value of [
    new Blob(['a']),
    Buffer.from('a'),
    new ArrayBuffer(1),
    new Blob(['a']).stream(),
    Readable.from(['a']),
    new Response('a'),
  ])
    await expect(client.request('PUT', '/', value)).rejects.toMatchObject({ code: 'invalid_body' });
});

test('every kind of buffer is sent as its own bytes', async () => {
  const { buffer } = new Uint8Array([0, 0, 1, 2, 0, 0]);
  const shared = new Uint8Array(new SharedArrayBuffer(2));
  shared.set([1, 2]);
  for (const value of [
    buffer.slice(2, 4),
    new DataView(buffer, 2, 2),
    new Uint16Array(buffer, 2, 1),
    Buffer.from([1, 2]),
    shared,
    shared.buffer,
    runInNewContext('new Uint8Array([1, 2]).buffer'),
  ]) {
    await client.upload(value);
    expect(received.pop()).toEqual([1, 2]);
  }
});

test('ignored fields go to a handler, or else to one warning', async () => {
  const path = `/api/a?ignored=${encodeURIComponent('public, %C3%A9%2Cb')}`;
  using warn = spyOn(console, 'warn').mockImplementation(() => {});
  const reports = [];
  await createClient({ url, onIgnoredFields: (report) => reports.push(report) }).request('PATCH', path, {});
  expect(reports).toEqual([{ method: 'PATCH', path: '/api/a', fields: ['public', 'é,b'] }]);
  await client.request('PATCH', '/api/a', {});
  expect(warn).not.toHaveBeenCalled();
  await client.request('PATCH', path, {});
  await client.request('PATCH', path, {});
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"public", "é,b" in PATCH /api/a')]]);
});
