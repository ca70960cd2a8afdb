import { expect, test } from 'bun:test';
import { clientOf, json, PASSWORD, problem, signIn } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks('access', (stack) => {
  const service = useService(stack);

  test('needs a valid key or session', async () => {
    await problem(service.stranger.send('GET', '/api/assets'), 401, 'unauthenticated');
    await problem(service.stranger.tryUpload('a.txt', 'x'), 401, 'unauthenticated');
    await problem(
      clientOf(service.url, { authorization: 'Bearer stw_wrong' }).send('GET', '/api/assets'),
      401,
      'invalid_key',
    );
    await problem(
      clientOf(service.url, { cookie: 'stowage.session_token=a.b' }).send('GET', '/api/assets'),
      401,
      'unauthenticated',
    );
    await problem(
      service.stranger.send('POST', '/api/auth/sign-up/email', {
        email: 'a@example.com',
        password: PASSWORD,
      }),
      404,
      'not_found',
    );
  });

  test("a member reaches their own files, an admin the organisation's, and nobody another organisation's", async () => {
    const admin = await service.person();
    const [owner, colleague] = await Promise.all(
      [1, 2].map(() => service.person({ role: 'member', organisation: admin.organisation })),
    );
    const asset = await owner.upload('a.txt', 'x');
    const path = `/api/assets/${asset.id}`;
    for (const outsider of [colleague, service.admin]) {
      expect(await outsider.assets()).toEqual([]);
      for (const call of [
        ['GET', path],
        ['PATCH', path, { isPublic: true }],
        ['POST', `${path}/sign`, {}],
        ['DELETE', path],
      ]) {
        await problem(outsider.send(...call), 404, 'asset_not_found');
      }
    }
    for (const insider of [owner, admin])
      expect(await insider.assets()).toMatchObject([{ id: asset.id, isPublic: false }]);
    await admin.delete(path);
  });

  test('a key is shown once, kept only as a hash, and stops when revoked', async () => {
    const session = await signIn(service.url, service.admin.email);
    const { id, key } = await session.create('/api/keys', { name: 'Shop' });
    const program = clientOf(service.url, { authorization: `Bearer ${key}` });
    await program.assets();
    const { items } = await session.get('/api/keys');
    expect(items[0]).toMatchObject({ name: 'Shop', lastUsedAt: expect.any(String) });
    expect(
      JSON.stringify([items, await service.db.selectFrom('apiKeys').selectAll().execute()]),
    ).not.toContain(key.slice(10));
    await problem(program.send('POST', '/api/keys', { name: 'Successor' }), 401, 'unauthenticated');
    await problem(
      (await signIn(service.url, (await service.person()).email)).send('DELETE', `/api/keys/${id}`),
      404,
      'key_not_found',
    );
    await session.delete(`/api/keys/${id}`);
    await problem(program.send('GET', '/api/assets'), 401, 'invalid_key');
  });

  test('a cookie changes nothing from another origin', async () => {
    const { cookie } = (await signIn(service.url, service.admin.email)).headers;
    const from = (headers) => clientOf(service.url, { cookie, ...headers });
    for (const headers of [
      {},
      { origin: 'https://other.example' },
      { origin: 'null' },
      { 'sec-fetch-site': 'same-site' },
    ]) {
      await problem(from(headers).tryUpload('a.txt', 'x'), 403, 'cross_origin_request');
      expect((await from(headers).send('POST', '/sign-out')).status).toBe(403);
    }
    const forged = await service.stranger.send(
      'POST',
      '/sign-in',
      { email: service.admin.email, password: PASSWORD },
      { origin: 'https://other.example' },
    );
    expect(forged.status).toBe(403);
    await from({ origin: service.url }).upload('a.txt', 'x');
  });

  test('the session cookie is hidden from scripts, and signing out ends it', async () => {
    const response = await service.stranger.send('POST', '/sign-in', {
      email: ` ${service.admin.email.toUpperCase()}`,
      password: PASSWORD,
    });
    expect(response.headers.get('set-cookie')).toMatch(/HttpOnly.*SameSite=Lax/);
    const session = await signIn(service.url, service.admin.email);
    await session.send('POST', '/sign-out');
    await problem(session.send('GET', '/api/assets'), 401, 'unauthenticated');
  });

  test('sign-in is throttled after ten failures, whatever address the client claims', async () => {
    const { email } = await service.person();
    const attempt = (password, n) =>
      service.stranger.send('POST', '/sign-in', { email, password }, { 'x-forwarded-for': `192.0.2.${n}` });
    const statuses = await Promise.all(
      Array.from({ length: 14 }, async (_, n) => (await attempt('wrong', n)).status),
    );
    expect(statuses.sort()).toEqual([...Array(10).fill(303), ...Array(4).fill(429)]);
    const refused = await attempt(PASSWORD, 99);
    expect([refused.status, refused.headers.get('set-cookie')]).toEqual([429, null]);
    expect(Number(refused.headers.get('retry-after'))).toBeWithin(1, 901);
    for (let n = 0; n < 11; n++) await signIn(service.url, service.admin.email);
  });

  test('a list pages from newest to oldest', async () => {
    const person = await service.person();
    for (const n of [1, 2, 3, 4]) await person.upload(`${n}.txt`, `${n}`);
    const first = await person.get('/api/assets?limit=2');
    await person.upload('meanwhile.txt', 'x');
    const second = await person.get(`/api/assets?limit=2&cursor=${first.nextCursor}`);
    expect([...first.items, ...second.items].map((asset) => asset.path)).toEqual([
      '4.txt',
      '3.txt',
      '2.txt',
      '1.txt',
    ]);
    expect(second.nextCursor).toBeNull();
  });

  test('a file can be renamed, but not onto another or to a blocked name', async () => {
    const [asset] = [await service.admin.upload('one.txt', '1'), await service.admin.upload('two.txt', '2')];
    const path = `/api/assets/${asset.id}`;
    await problem(service.admin.send('PATCH', path, { path: 'two.txt' }), 409, 'path_taken');
    await problem(service.admin.send('PATCH', path, { path: 'one.exe' }), 415, 'extension_blocked');
    expect(await service.admin.patch(path, { path: 'docs/' })).toMatchObject({
      path: 'docs/one.txt',
      isPublic: false,
    });
  });

  test('a bad request is told what is wrong', async () => {
    const { send, upload } = service.admin;
    const path = `/api/assets/${(await upload('a.txt', 'x')).id}`;
    const asJson = { 'content-type': 'application/json' };
    expect((await problem(send('GET', '/api/assets?limit=201'), 400, 'invalid_field')).detail).toMatch(
      /limit.*200/,
    );
    await problem(send('GET', '/api/assets?cursor=nonsense'), 400, 'invalid_cursor');
    await problem(send('GET', '/api/assets/nonsense'), 404, 'asset_not_found');
    await problem(send('PATCH', path, '{', asJson), 400, 'malformed_json');
    await problem(send('PATCH', path, 'null', asJson), 422, 'invalid_field');
    expect((await problem(send('PATCH', path, { isPublic: 'yes' }), 422, 'invalid_field')).field).toBe(
      'isPublic',
    );
    await problem(send('PATCH', path, { path: 'x'.repeat(2_000_000) }), 413, 'body_too_large');
    expect((await problem(send('POST', `${path}/sign`, { expires: -1 }), 422, 'invalid_field')).field).toBe(
      'expires',
    );
    await json(send('POST', `${path}/sign`));
  });
});
