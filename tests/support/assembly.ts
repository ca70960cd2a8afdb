// Helpers for uploads that are large enough to be assembled inside the store.
import { expect } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download } from './client.ts';
import { sha256 } from './direct.ts';
import { newObjectBucket } from './objects.ts';

export const MiB = 2 ** 20;
const TUS = { 'tus-resumable': '1.0.0' };
const NOISE = randomBytes(18 * MiB);

/** Content that no earlier upload has had. */
export const newContent = (size) => Buffer.concat([randomBytes(16), NOISE], size);

export async function expectContent(asset, bytes) {
  expect(asset.original).toMatchObject({ size: bytes.length, sha256: sha256(bytes) });
  expect((await download(asset.original.url)).equals(bytes)).toBe(true);
}

/** Begins a tus upload of `bytes`. `patch` sends the bytes between two offsets, to this or another node. */
export async function beginTus(
  person,
  bytes,
  { isDeferred = false, name = `${crypto.randomUUID()}.bin` } = {},
) {
  const created = await person.send('POST', '/api/uploads/tus', undefined, {
    ...TUS,
    ...(isDeferred ? { 'upload-defer-length': 1 } : { 'upload-length': bytes.length }),
    'upload-metadata': `filename ${btoa(name)}`,
  });
  const path = new URL(created.headers.get('location')).pathname;
  const head = () => person.send('HEAD', path, undefined, TUS);
  async function patch(start, end = bytes.length, node = '') {
    const response = await person.send('PATCH', node + path, bytes.subarray(start, end), {
      ...TUS,
      'content-type': 'application/offset+octet-stream',
      'upload-offset': start,
      ...(end === bytes.length && { 'upload-length': end }),
    });
    expect(response.status, await response.text()).toBe(204);
  }
  return {
    id: path.split('/').at(-1),
    patch,
    async patchAll(ends) {
      for (const [at, end] of [...ends, bytes.length].entries()) await patch(ends[at - 1] ?? 0, end);
    },
    offset: async () => Number((await head()).headers.get('upload-offset')),
    asset: async () => person.get(`/api/assets/${(await head()).headers.get('asset-id')}`),
  };
}

/** Begins a multipart upload of the S3 API, in a new bucket. */
export async function beginMultipart(service, { actor } = service.admin) {
  const bucket = await newObjectBucket(service);
  const uploads = service.app.multipartUploads;
  const address = { ...bucket.at('a'), uploadId: (await uploads.create(actor, bucket.at('a'), {})).uploadId };
  return {
    id: address.uploadId,
    put: (number, bytes, more) =>
      uploads.putPart(actor, address, number, { body: [bytes], size: bytes.length, ...more }),
    complete: (parts, more) => uploads.complete(actor, address, { parts, ...more }),
    abort: () => uploads.abort(actor, address),
    asset: async () => (await bucket.files())[0],
  };
}

/** A body that gives `first`, and gives `rest` only after `resume`. */
export function pausedBody(first, rest) {
  const [paused, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
  async function* body() {
    yield first;
    paused.resolve();
    await resumed.promise;
    yield rest;
  }
  return { body: body(), paused: paused.promise, resume: resumed.resolve };
}
