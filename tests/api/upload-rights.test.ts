import { expect, test } from 'bun:test';
import { bearer, newApp, tryToken } from '../support/apps.ts';
import { download, json, problem } from '../support/client.ts';
import { complete, stage } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('rights during and after an upload', (stack) => {
  const service = useService(stack);
  const contentOf = async ({ id }) => (await service.admin.send('GET', `/api/assets/${id}/content`)).text();
  const replace = ({ id }, text) => json(service.admin.send('PUT', `/api/assets/${id}/content`, text));
  const changeApp = ({ app }, changes) => service.admin.patch(`/api/apps/${app.id}`, changes);

  test('a completion job works under the rights of the call that completes, not of the one that began', async () => {
    const { admin, url } = service;
    await admin.create('/api/buckets', { name: 'spare' });
    const app = await newApp(service, admin, { buckets: ['default', 'spare'] });
    const options = { path: 'large.bin', overwrite: true };
    const first = await admin.upload('a', 'first', options);
    const second = await admin.upload('a', 'second', { ...options, bucket: 'spare' });
    const { key } = await stage(app, Buffer.alloc(33 * 2 ** 20), options);
    await changeApp(app, { buckets: ['spare'] });
    await eventually(() => problem(complete(app, key), 403, 'bucket_not_allowed'));
    await problem(app.send('POST', `/api/uploads/${key}/urls`, {}), 403, 'bucket_not_allowed');
    expect([await contentOf(first), await contentOf(second)]).toEqual(['first', 'second']);

    await changeApp(app, { buckets: null });
    const rotated = await json(admin.send('POST', `/api/apps/${app.app.id}/secret`));
    const fresh = bearer(url, (await json(tryToken(url, rotated))).access_token);
    await eventually(async () => expect((await json(complete(fresh, key))).id).toBe(first.id));
  });

  const anApp = () => newApp(service, service.admin);
  const anAdmin = () => service.person({ organisation: service.admin.organisation });
  const changeUser = ({ actor }, changes) => service.admin.patch(`/api/users/${actor.userId}`, changes);
  const revokeKey = async ({ actor }) =>
    service.app.keys.revoke(actor, (await service.app.keys.list(actor))[0].id);

  test.each([
    ['its app loses the bucket', anApp, (app) => changeApp(app, { buckets: [] }), 'access_withdrawn'],
    ['its app loses "write"', anApp, (app) => changeApp(app, { scopes: ['read'] }), 'insufficient_scope'],
    [
      'its secret is rotated',
      anApp,
      ({ app }) => json(service.admin.send('POST', `/api/apps/${app.id}/secret`)),
      'invalid_token',
    ],
    ['its account is locked', anAdmin, (who) => changeUser(who, { isLocked: true }), 'account_locked'],
    ['its admin becomes a member', anAdmin, (who) => changeUser(who, { role: 'member' }), 'access_withdrawn'],
    ['its key is revoked', anAdmin, revokeKey, 'invalid_key'],
  ])('an overwrite that is under way stores nothing once %s', async (_, newCaller, withdraw, code) => {
    const [who, target] = [await newCaller(), await service.admin.upload('target.txt', 'original')];
    const path = `/api/uploads?overwrite=true&filename=${encodeURIComponent(target.name)}`;
    // The service asks for the body only once it has admitted the upload.
    const headers = { ...who.headers, 'content-length': 4, expect: '100-continue' };
    using request = await openRequest(service.url, 'POST', path, headers);
    await eventually(() => expect(request.received()).toContain('100 Continue'));
    await withdraw(who);
    request.socket.write('late');
    await eventually(() => expect(request.received()).toContain('}'));
    expect(request.received()).toContain(`"code":"${code}"`);
    expect(await contentOf(target)).toBe('original');
  });

  test('repeating an upload gives a write-only token its own content, never what was written later', async () => {
    const writer = await newApp(service, service.admin, { scopes: ['write'] });
    const { key } = await stage(writer, Buffer.from('mine'), { isPublic: true });
    const post = () =>
      writer.send('POST', '/api/uploads?filename=a.txt', 'mine', { 'idempotency-key': 'one' });
    for (const repeat of [() => complete(writer, key), post]) {
      const first = await json(repeat(), 201);
      expect((await (await repeat()).json()).id).toBe(first.id);
      const later = await replace(first, 'written later');
      await service.admin.patch(`/api/assets/${first.id}`, { title: 'Secret' });
      const again = await (await repeat()).json();
      expect(again).toMatchObject({ id: first.id, version: 1, size: 4, title: '', isPublic: false });
      expect(String(await download(again.url))).toBe('mine');
      expect(JSON.stringify(again)).not.toContain(later.original.sha256);
      await service.db
        .updateTable('assetVersions')
        .set({ replacedAt: new Date(0) })
        .where('assetId', '=', first.id)
        .execute();
      await service.app.trash.sweep({ dryRun: false });
      await problem(repeat(), 410, 'asset_replaced');
    }
  });

  test("overwriting tells a file's description only to a token that can read", async () => {
    const { admin } = service;
    const description = { title: 'Secret', alt: 'Secret', tags: ['secret'], customMetadata: { secret: 1 } };
    const { id, path } = await admin.upload('described.txt', 'a');
    await admin.patch(`/api/assets/${id}`, description);
    const writer = await newApp(service, admin, { scopes: ['write'] });
    const options = { path, overwrite: true };
    const { key } = await stage(writer, Buffer.from('c'), options);
    for (const asset of [await writer.upload('a', 'b', options), await json(complete(writer, key), 201)]) {
      expect(asset.id).toBe(id);
      expect(JSON.stringify(asset)).not.toMatch(/secret/i);
    }
    expect(await (await anApp()).upload('a', 'd', options)).toMatchObject(description);
  });
});
