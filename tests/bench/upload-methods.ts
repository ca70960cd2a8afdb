// Each way to upload a large file. A method sends the file at `path`, and returns the completed asset.
import { expect } from 'bun:test';
import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { $ } from 'bun';
import { createClient } from '../../src/client/index.ts';
import { json } from '../support/client.ts';
import { inLanes, MiB } from './measure.ts';

const PART_SIZE = 8 * MiB;
const PARTS_AT_ONCE = 3;
const TUS = { 'tus-resumable': '1.0.0' };
const CHUNK = { ...TUS, 'content-type': 'application/offset+octet-stream' };

const newName = () => `${crypto.randomUUID()}.bin`;
const sizeOf = (path) => Bun.file(path).size;
/** The file is mapped, because reading each part would cost the client more than the service spends on it. */
const partAt = (bytes, index, size) => bytes.subarray(index * size, (index + 1) * size);
const headerFlags = (headers) => Object.entries(headers).flatMap((pair) => ['-H', pair.join(': ')]);

const presign = (person, path, multipart) =>
  json(person.send('POST', '/api/uploads/presign', { filename: newName(), size: sizeOf(path), multipart }));

async function complete(person, key) {
  for (;;) {
    const response = await person.send('POST', '/api/uploads/complete', { key });
    if (response.status !== 202) return response.json();
  }
}

/** Returns the ETag of each part. */
async function putParts(path, urls, partSize) {
  const [bytes, etags] = [Bun.mmap(path), []];
  await inLanes(PARTS_AT_ONCE, urls.length, async (index) => {
    const response = await fetch(urls[index], { method: 'PUT', body: partAt(bytes, index, partSize) });
    expect(response.status, await response.text()).toBe(200);
    etags[index] = response.headers.get('etag');
  });
  return etags;
}

async function beginTus(person, path) {
  const headers = { ...TUS, 'upload-length': sizeOf(path), 'upload-metadata': `filename ${btoa(newName())}` };
  return (await person.send('POST', '/api/uploads/tus', undefined, headers)).headers.get('location');
}

export async function presignedPut({ person }, path) {
  const { key, url } = await presign(person, path, false);
  await $`curl -sSf -T ${path} -H 'Content-Type: application/octet-stream' ${url}`.quiet();
  return complete(person, key);
}

export async function presignedParts({ person }, path) {
  const { key, partSize, parts } = await presign(person, path, true);
  await putParts(
    path,
    parts.map(({ url }) => url),
    partSize,
  );
  return complete(person, key);
}

export async function tusInOnePatch({ person }, path) {
  const url = await beginTus(person, path);
  const flags = headerFlags({ ...person.headers, ...CHUNK, 'upload-offset': 0 });
  const id = await $`curl -sSf -X PATCH -T ${path} ${flags} -w ${'%header{asset-id}'} ${url}`.text();
  return person.get(`/api/assets/${id}`);
}

export async function tusInChunks({ person }, path, chunkSize = PART_SIZE) {
  const url = await beginTus(person, path);
  const bytes = Bun.mmap(path);
  let id;
  for (let index = 0; !id; index++) {
    const headers = { ...person.headers, ...CHUNK, 'upload-offset': index * chunkSize };
    const response = await fetch(url, {
      method: 'PATCH',
      headers,
      body: partAt(bytes, index, chunkSize),
    });
    expect(response.status, await response.text()).toBe(204);
    id = response.headers.get('asset-id');
  }
  return person.get(`/api/assets/${id}`);
}

export const withClient = ({ url, person }, path) =>
  createClient({ url, key: person.key }).upload(Bun.file(path), { filename: newName() });

export async function s3Put({ person, s3 }, path) {
  const name = newName();
  const flags = headerFlags(await s3.sign('PUT', `/default/${name}`));
  await $`curl -sSf -T ${path} ${flags} ${s3.endpoint}/default/${name}`.quiet();
  return person.get(`/api/files/stat?path=${name}`);
}

/** The parts go to presigned URLs, so that the time in which an SDK hashes them is left out. */
export async function s3Multipart({ person, s3: { sdk } }, path) {
  const object = { Bucket: 'default', Key: newName() };
  const upload = { ...object, UploadId: (await sdk.send(new CreateMultipartUploadCommand(object))).UploadId };
  const urls = await Array.fromAsync({ length: Math.ceil(sizeOf(path) / PART_SIZE) }, (_, index) =>
    getSignedUrl(sdk, new UploadPartCommand({ ...upload, PartNumber: index + 1 })),
  );
  const Parts = (await putParts(path, urls, PART_SIZE)).map((ETag, index) => ({
    ETag,
    PartNumber: index + 1,
  }));
  await sdk.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } }));
  return person.get(`/api/files/stat?path=${object.Key}`);
}
