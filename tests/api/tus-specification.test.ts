import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { Upload } from 'tus-js-client';
import { sha256 } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const ENDPOINT = '/api/uploads/tus';
const TUS = { 'tus-resumable': '1.0.0' };

const patch = (person, url, offset, body, headers) =>
  person.send('PATCH', url, body, {
    ...TUS,
    'content-type': 'application/offset+octet-stream',
    'upload-offset': offset,
    ...headers,
  });

async function createDeferred(person) {
  const response = await person.send('POST', ENDPOINT, undefined, { ...TUS, 'upload-defer-length': 1 });
  return response.headers.get('location');
}

onStacks('tus', (stack) => {
  const service = useService(stack);

  function sendWithClient(source, { headers, ...options }) {
    const { admin } = service;
    return new Promise((resolve, onError) =>
      new Upload(source, {
        endpoint: service.url + ENDPOINT,
        headers: { ...admin.headers, ...headers },
        retryDelays: null,
        chunkSize: 1000,
        ...options,
        onSuccess: ({ lastResponse }) =>
          resolve(admin.get(`/api/assets/${lastResponse.getHeader('asset-id')}`)),
        onError,
      }).start(),
    );
  }

  test.each([
    { overridePatchMethod: true },
    { headers: { 'x-forwarded-proto': 'https,http' } },
    { headers: { 'upload-metadata': '' } },
    { metadata: { filename: 'a.bin', path: '' } },
    { uploadLengthDeferred: true },
  ])('takes a file from tus-js-client with %j', async (options) => {
    const bytes = randomBytes(2500);
    expect((await sendWithClient(bytes, options)).original).toMatchObject({
      size: 2500,
      sha256: sha256(bytes),
    });
  });

  test('takes a stream of unknown length from tus-js-client', async () => {
    const bytes = randomBytes(2500);
    const stream = Readable.from([bytes], { objectMode: false });
    expect((await sendWithClient(stream, { uploadLengthDeferred: true })).original.sha256).toBe(
      sha256(bytes),
    );
  });

  test('lets a POST stand for HEAD and DELETE, and for nothing else', async () => {
    const url = await createDeferred(service.admin);
    const post = (method) =>
      service.admin.send('POST', url, undefined, { ...TUS, 'x-http-method-override': method });
    expect((await post('HEAD')).headers.get('upload-offset')).toBe('0');
    for (const method of ['', 'GET', 'POST']) expect((await post(method)).status).toBe(400);
    expect((await post('DELETE')).status).toBe(204);
    expect((await post('HEAD')).status).toBe(404);
  });

  test('refuses another version with 412, and names its own', async () => {
    const url = await createDeferred(service.admin);
    for (const [method, path] of [
      ['POST', ENDPOINT],
      ['HEAD', url],
      ['PATCH', url],
      ['DELETE', url],
    ]) {
      const { status, headers } = await service.admin.send(method, path, undefined, {
        'tus-resumable': '0.2.2',
      });
      expect([method, status, headers.get('tus-version')]).toEqual([method, 412, '1.0.0']);
    }
  });

  test('completes an upload of deferred length only at the length that is declared once', async () => {
    const { admin } = service;
    const url = await createDeferred(admin);
    expect((await patch(admin, url, 0, 'abc')).headers.get('asset-id')).toBeNull();
    const { headers } = await admin.send('HEAD', url, undefined, TUS);
    expect(['upload-defer-length', 'upload-length', 'asset-id'].map((name) => headers.get(name))).toEqual([
      '1',
      null,
      null,
    ]);
    const early = await admin.send('POST', '/api/uploads/complete', { key: url.split('/').at(-1) });
    expect((await early.json()).code).toBe('bytes_missing');

    expect((await patch(admin, url, 3, '', { 'upload-length': 2 })).status).toBe(400);
    expect((await patch(admin, url, 3, 'd', { 'upload-length': 5 })).status).toBe(204);
    expect((await patch(admin, url, 4, 'e', { 'upload-length': 6 })).status).toBe(400);
    const last = await patch(admin, url, 4, 'e', { 'upload-length': 5 });
    expect((await admin.get(`/api/assets/${last.headers.get('asset-id')}`)).original.sha256).toBe(
      sha256('abcde'),
    );
  });

  test.each([
    ['maxSize', 'file_too_large'],
    ['quota', 'quota_exceeded'],
  ])("holds an upload of deferred length to the plan's %s", async (limit, code) => {
    const person = await service.person();
    await person.create('/api/plans', { name: 'own', [limit]: 1000 });
    await person.patch(`/api/users/${person.email}`, { plan: 'own' });
    const url = await createDeferred(person);
    expect((await patch(person, url, 0, randomBytes(600))).status).toBe(204);
    for (const refused of [
      await patch(person, url, 600, randomBytes(600)),
      await patch(person, url, 600, '', { 'upload-length': 1200 }),
    ])
      expect((await refused.json()).code).toBe(code);
    const last = await patch(person, url, 600, randomBytes(400), { 'upload-length': 1000 });
    expect(last.headers.get('asset-id')).toBeString();
  });
});
