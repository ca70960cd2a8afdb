import { expect } from 'bun:test';
import { json } from './client.ts';

export const sha256 = (bytes) => Bun.CryptoHasher.hash('sha256', bytes, 'hex');

export const tryPresign = (person, request) =>
  person.send('POST', '/api/uploads/presign', {
    filename: 'a.bin',
    contentType: 'application/octet-stream',
    ...request,
  });
export const presign = (person, request) => json(tryPresign(person, request));
export const complete = (person, key, options) =>
  person.send('POST', '/api/uploads/complete', { key, ...options });
export const put = ({ url, headers }, body, more) =>
  fetch(url, { method: 'PUT', body, headers: { ...headers, ...more } });

export async function putParts({ parts, partSize }, bytes) {
  const sent = parts.map((part) =>
    put(part, bytes.subarray((part.number - 1) * partSize, part.number * partSize)),
  );
  for (const response of await Promise.all(sent)) expect(response.status).toBe(200);
}

/** Presigns and sends, and leaves completing to the caller. */
export async function stage(person, bytes, request) {
  const grant = await presign(person, { size: bytes.length, ...request });
  if (grant.parts) await putParts(grant, bytes);
  else expect((await put(grant, bytes)).status).toBe(200);
  return grant;
}
