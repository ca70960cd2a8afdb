import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { bearer, newApp } from '../support/apps.ts';
import { formOf, json, problem } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('unusual requests', (stack) => {
  const service = useService(stack, { ALLOWED_ORIGINS: 'https://shop.example' });
  const send = (...args) => service.admin.send(...args);
  const publish = () => service.admin.upload('a.txt', '0123456789', { isPublic: true });

  test('a file URL ignores Range on HEAD, names its methods, and reads download as a flag', async () => {
    const { url } = await publish();
    const head = await fetch(url, { method: 'HEAD', headers: { range: 'bytes=0-1' } });
    expect([head.status, head.headers.get('content-length')]).toEqual([200, '10']);
    const post = await fetch(url, { method: 'POST' });
    expect(post.headers.get('allow')).toBe('GET, HEAD, OPTIONS');
    await problem(post, 405, 'method_not_allowed');
    const disposition = async (query) => (await fetch(`${url}?${query}`)).headers.get('content-disposition');
    for (const query of ['download=0', 'download=false'])
      expect(await disposition(query)).toStartWith('inline');
    for (const query of ['download', 'download=1'])
      expect(await disposition(query)).toStartWith('attachment');
  });

  test('a target in absolute form reaches files and routes', async () => {
    for (const target of [(await publish()).url, `${service.url}/health?a=b`]) {
      using request = await openRequest(service.url, 'GET', target, {});
      await eventually(() => expect(request.received()).toStartWith('HTTP/1.1 200'));
    }
  });

  test('no path parameter makes a route fail', async () => {
    const { id } = await publish();
    const failures = [];
    for (const { method, path } of service.routes.filter((route) => route.path.includes(':'))) {
      const inAsset = path.replace('/api/assets/:id/', `/api/assets/${id}/`);
      for (const template of new Set([path, inAsset].filter((text) => text.includes(':')))) {
        for (const value of ['%', '%ED%A0%80%00']) {
          const target = template.replace(/:\w+/g, value);
          const { status } = await send(method, target, /^P/.test(method) ? {} : undefined);
          if (status >= 500) failures.push(`${method} ${target}`);
        }
      }
    }
    expect(failures).toEqual([]);
  });

  test("a path that is too long together with its token's folder is refused", async () => {
    const longFolder = () => Array.from({ length: 4 }, () => `${randomBytes(127).toString('hex')}/`).join('');
    const app = await newApp(service, service.admin);
    const { token } = await json(app.send('POST', '/api/tokens', { folder: longFolder() }), 201);
    const user = bearer(service.url, token);
    await problem(user.tryUpload('a.txt', 'a', { path: longFolder() }), 422, 'invalid_path');
    const { id } = await user.upload('a.txt', 'a', { path: 'short/' });
    await problem(user.send('PATCH', `/api/assets/${id}`, { path: longFolder() }), 422, 'invalid_path');
    await problem(user.send('POST', '/api/folders', { path: longFolder() }), 422, 'invalid_path');
    const move = { path: 'short/', to: longFolder() };
    await problem(user.send('POST', '/api/folders/move', move), 422, 'invalid_path');
  });

  test('a flood of combining marks or of tags is refused', async () => {
    const { id } = await publish();
    const marks = `a${'\u0301'.repeat(60_000)}${'\u0316'.repeat(60_000)}`;
    const tags = Array.from({ length: 50_000 }, (_, number) => `t${number}`);
    for (const changes of [{ title: marks }, { alt: marks }, { tags: [marks] }, { tags }])
      await problem(send('PATCH', `/api/assets/${id}`, changes), 422, 'invalid_field');
    const title = 'e\u0323\u0302'.repeat(255);
    expect((await service.admin.patch(`/api/assets/${id}`, { title })).title).toBe('ệ'.repeat(255));
  });

  test('a body with too many fields is refused, and a search that folds into many words works', async () => {
    const { id } = await publish();
    const fields = Object.fromEntries(Array.from({ length: 25_001 }, (_, number) => [`f${number}`, 1]));
    for (const body of [fields, new URLSearchParams(fields)])
      await problem(send('PATCH', `/api/assets/${id}`, body), 413, 'body_too_large');
    expect((await service.admin.get(`/api/products?q=${'\ufdfa'.repeat(400)}`)).items).toEqual([]);
  });

  test('form fields that had no effect are named in a header that other origins may read', async () => {
    const ignoredIn = async (method, path, fields) => {
      const { ok, headers } = await send(method, path, formOf('a.txt', 'a', fields), {
        origin: 'https://shop.example',
      });
      expect(ok).toBe(true);
      expect(headers.get('access-control-expose-headers')).toContain('Stowage-Ignored-Fields');
      return headers.get('stowage-ignored-fields');
    };
    expect(await ignoredIn('POST', '/api/uploads', { isPublic: true, path: 'a/' })).toBeNull();
    expect(await ignoredIn('POST', '/api/uploads', { public: true, 'é,b': 1 })).toBe('public, %C3%A9%2Cb');
    const { id } = await publish();
    expect(await ignoredIn('PUT', `/api/assets/${id}/content`, { isPublic: false })).toBe('isPublic');
  });
});
