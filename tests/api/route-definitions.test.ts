// What follows from a route's one definition.
import { expect, test } from 'bun:test';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Elysia, t } from 'elysia';
import openapiTS, { astToString } from 'openapi-typescript';
import { createRoot, listRoutes, routes } from '../../src/features/_core/http/index.ts';
import { setRequestContext } from '../../src/features/_core/http/request-context.ts';
import { json, problem } from '../support/client.ts';
import { createResponseChecker } from '../support/contract.ts';
import { quietLog, useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const service = useService(SQLITE_LOCAL);
const ignoredBy = async (sending) => (await sending).headers.get('stowage-ignored-fields');

test('a route without an access rule, or an API route without a description, is refused at start-up', () => {
  const { auth } = service.app.core;
  expect(() => listRoutes([routes(auth).get('/open', () => 'a')])).toThrow('GET /open must declare "access"');
  expect(() => listRoutes([new Elysia().post('/plain', () => 'a')])).toThrow(
    'POST /plain must declare "access"',
  );
  expect(() => listRoutes([routes(auth).get('/api/a', () => 'a', { anonymous: true })])).toThrow(
    'must declare "summary"',
  );
});

test('a caller is identified before the body is read', async () => {
  await problem(service.stranger.send('POST', '/api/products', '{broken'), 401, 'unauthenticated');
});

test.each(['true', 'YES', '1', 'on'])('the flag "%s" is on for every route', async (flag) => {
  const { admin } = service;
  const first = await admin.upload(`${flag}.txt`, 'a');
  const second = await admin.create(`/api/uploads?filename=${flag}.txt&overwrite=${flag}`, 'b');
  expect(second.id).toBe(first.id);
  await admin.delete(`/api/assets/${first.id}?permanent=${flag}`);
  await problem(admin.send('GET', `/api/assets/${first.id}?trashed=${flag}`), 404, 'asset_not_found');
});

test.each(['false', 'No', '0', 'off', ''])('the flag "%s" is off', async (flag) => {
  const { id } = await service.admin.upload('kept.txt', 'a');
  await service.admin.delete(`/api/assets/${id}?permanent=${flag}`);
  expect((await service.admin.get(`/api/assets/${id}?trashed=yes`)).trashedAt).toBeString();
});

test('a flag that is neither is refused, and nothing is deleted', async () => {
  const { id } = await service.admin.upload('kept.txt', 'a');
  const refusal = await problem(
    service.admin.send('DELETE', `/api/assets/${id}?permanent=maybe`),
    400,
    'invalid_field',
  );
  expect(refusal.field).toBe('permanent');
  expect((await service.admin.get(`/api/assets/${id}`)).trashedAt).toBeNull();
});

test('a released route accepts unknown fields, and names them in a header', async () => {
  const { admin } = service;
  const { id } = await admin.upload('a.txt', 'a', { isPublic: true });
  const path = `/api/assets/${id}`;
  const changes = { public: false, focalPoint: { x: 0, y: 0, z: 1 }, customMetadata: { any: 1 } };
  expect(await ignoredBy(admin.send('PATCH', `${path}?utm=1`, changes))).toBe('utm, public, focalPoint.z');
  expect((await admin.get(path)).isPublic).toBe(true);
  expect(await ignoredBy(admin.send('POST', `${path}/sign`, { expiresIn: 5 }))).toBe('expiresIn');
  expect(await ignoredBy(admin.send('POST', `${path}/lock`, { für: 1 }))).toBe('f%C3%BCr');
  expect(await ignoredBy(admin.send('POST', '/api/uploads?filename=b.txt&public=true', 'b'))).toBe('public');
  expect(await ignoredBy(admin.send('POST', `${path}/sign`, { expires: 5 }))).toBeNull();
});

test('a new route refuses unknown fields', async () => {
  const root = createRoot(
    () => undefined,
    [],
    [
      routes(service.app.core.auth).post('/api/new', ({ body }) => body, {
        anonymous: true,
        body: t.Object({ name: t.String() }),
      }),
    ],
  );
  const send = (query, body) => {
    const request = new Request(`http://localhost/api/new${query}`, {
      method: 'POST',
      body: JSON.stringify(body),
    });
    setRequestContext(request, { address: '', log: quietLog });
    return root.fetch(request);
  };
  expect(await json(send('', { name: 'a' }))).toEqual({ name: 'a' });
  expect((await problem(send('', { name: 'a', nmae: 'b' }), 422, 'unknown_field')).field).toBe('nmae');
  expect((await problem(send('?dry=1', { name: 'a' }), 400, 'unknown_field')).field).toBe('dry');
});

test('the check that every test applies to its responses notices a wrong status, type or member', async () => {
  const check = createResponseChecker(await service.stranger.get('/api/openapi.json'));
  const sign = (body, status = 200) => check('POST', '/api/assets/1/sign', Response.json(body, { status }));
  await sign({ url: 'a', expiresAt: null });
  await expect(sign({ url: 'a', expiresAt: null }, 201)).rejects.toThrow('does not declare the status 201');
  await expect(sign({ url: 1, expiresAt: null })).rejects.toThrow('must be string');
  await expect(sign({ url: 'a', expiresAt: null, secret: 1 })).rejects.toThrow('additional properties');
});

test('a client generated from the OpenAPI document compiles and uploads', async () => {
  // Inside node_modules, where the generated code finds its library.
  const folder = mkdtempSync(join(import.meta.dir, '../../node_modules/.generated-'));
  try {
    const document = await service.stranger.get('/api/openapi.json');
    await Bun.write(join(folder, 'api.d.ts'), astToString(await openapiTS(document)));
    await Bun.write(
      join(folder, 'upload.ts'),
      `import createClient from 'openapi-fetch';
      import type { paths } from './api';
      export async function upload(baseUrl: string, headers: Record<string, string>): Promise<[number, string[]]> {
        const api = createClient<paths>({ baseUrl, headers });
        const { data } = await api.POST('/api/uploads', {
          params: { query: { filename: 'made.txt', path: 'generated/', isPublic: true } },
          body: 'hello',
          bodySerializer: (body) => body,
        });
        const listed = await api.GET('/api/assets', { params: { query: { path: 'generated/', recursive: true, limit: 5 } } });
        // @ts-expect-error A flag is not a number.
        await api.GET('/api/assets', { params: { query: { trashed: 0 } } });
        return [data?.size ?? 0, listed.data?.items.map(({ name }) => name) ?? []];
      }`,
    );
    const flags = '--ignoreConfig --noEmit --strict --module preserve --target es2022 --lib es2022,dom'.split(
      ' ',
    );
    const tsc = Bun.spawn(
      [process.execPath, Bun.resolveSync('typescript/lib/tsc.js', folder), ...flags, 'upload.ts'],
      { cwd: folder },
    );
    expect([await tsc.stdout.text(), await tsc.exited]).toEqual(['', 0]);
    const { upload } = await import(join(folder, 'upload.ts'));
    expect(await upload(service.url, service.admin.headers)).toEqual([5, ['made.txt']]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
