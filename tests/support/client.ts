import { expect } from 'bun:test';
import { checkResponse } from './contract.ts';

export const PASSWORD = 'correct horse battery';

export async function json(answer, status = 200) {
  const response = await answer;
  const text = await response.text();
  expect(response.status, text).toBe(status);
  return text ? JSON.parse(text) : undefined;
}

/** Asserts a problem document, and returns it. */
export async function problem(answer, status, code) {
  const response = await answer;
  const body = await json(response, status);
  expect(response.headers.get('content-type')).toBe('application/problem+json');
  expect([body.status, body.code, typeof body.detail]).toEqual([status, code, 'string']);
  return body;
}

export async function download(url, init) {
  const response = await fetch(url, init);
  expect(response.status).toBe(200);
  return Buffer.from(await response.bytes());
}

export const statusOf = async (url, init) => (await fetch(url, { redirect: 'manual', ...init })).status;

export function formOf(name, bytes, fields = {}, type = '') {
  const form = new FormData();
  form.set('file', new File([bytes], name, { type }));
  for (const [field, value] of Object.entries(fields)) form.set(field, String(value));
  return form;
}

/** Talks to the service over its socket with the given credentials. */
export function clientOf(url, credentials) {
  /** Every response is checked against the API reference. */
  const send = async (method, path, body, headers = {}) => {
    const isJson = body?.constructor === Object;
    const target = new URL(path, url);
    const response = await fetch(target, {
      method,
      redirect: 'manual',
      body: isJson ? JSON.stringify(body) : body,
      headers: { ...credentials, ...(isJson && { 'content-type': 'application/json' }), ...headers },
    });
    return checkResponse(method, target, response);
  };
  const client = {
    headers: credentials,
    send,
    get: (path) => json(send('GET', path)),
    create: (path, body) => json(send('POST', path, body), 201),
    patch: (path, body) => json(send('PATCH', path, body)),
    delete: (path) => json(send('DELETE', path), 204),
    purge: ({ id }) => client.delete(`/api/assets/${id}?permanent=true`),
    tryUpload: (name, bytes, fields) => send('POST', '/api/uploads', formOf(name, bytes, fields)),
    upload: (name, bytes, fields) => json(client.tryUpload(name, bytes, fields), 201),
    sign: (asset, options = {}) => json(send('POST', `/api/assets/${asset.id}/sign`, options)),
    assets: async () => (await client.get('/api/assets?limit=200')).items,
  };
  return client;
}

export async function signIn(url, email, password = PASSWORD) {
  const response = await clientOf(url, {}).send('POST', '/sign-in', { email, password });
  const cookie = response.headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');
  expect(cookie).toContain('session_token');
  return clientOf(url, { cookie, origin: url });
}
