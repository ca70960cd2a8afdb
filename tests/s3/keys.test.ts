import { expect, test } from 'bun:test';
import { signIn } from '../support/client.ts';
import { cli, spawnServer } from '../support/process.ts';
import {
  failure,
  newS3Bucket,
  newS3Key,
  outcome,
  s3ApiSettings,
  s3Clients,
  useS3Api,
} from '../support/s3-api.ts';
import { startService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('S3 keys', (stack) => {
  const service = useS3Api(stack);

  test('a key is shown once, stored encrypted, and stops working when it is revoked', async () => {
    const browser = await signIn(service.url, service.admin.email);
    const key = await browser.create('/api/s3-keys', { name: 'Backups' });
    const { sdk } = s3Clients(key);
    expect((await sdk.listBuckets({})).Buckets.map(({ Name }) => Name)).toContain('default');
    const listed = await browser.get('/api/s3-keys');
    expect(listed.items[0]).toMatchObject({ name: 'Backups', accessKey: key.accessKey });
    const rows = await service.db.selectFrom('s3Keys').selectAll().execute();
    expect(JSON.stringify([listed, rows, rows.map((row) => atob(row.encryptedSecret))])).not.toContain(
      key.secret,
    );
    await browser.delete(`/api/s3-keys/${key.id}`);
    expect(await failure(sdk.listBuckets({}))).toBe('403 InvalidAccessKeyId');
  });

  test('an upload is not committed if its key is revoked while it runs', async () => {
    const key = await newS3Key(service, service.admin.actor);
    const headers = {
      ...(await key.sign('PUT', '/default/late')),
      expect: '100-continue',
      'content-length': 1,
    };
    using upload = await openRequest(key.endpoint, 'PUT', '/default/late', headers);
    await eventually(() => expect(upload.received()).toContain('100 Continue'));
    await service.app.s3Keys.revoke(service.admin.actor, key.id);
    upload.socket.write('x');
    await eventually(() => expect(upload.received()).toContain('<Code>AccessDenied</Code>'));
    expect(await outcome(service.s3.send('GET', '/default/late'))).toBe('404 NoSuchKey');
  });

  test("an app's key has the scopes and buckets that the app has now", async () => {
    const { admin } = service;
    const bucket = await newS3Bucket(service.s3);
    const { id } = await admin.create('/api/apps', {
      name: 'Shop',
      scopes: ['read', 'write'],
      buckets: [bucket],
    });
    const { send } = s3Clients(await admin.create(`/api/apps/${id}/s3-keys`, { name: 'Shop' }));
    expect(await outcome(send('PUT', `/${bucket}/a`, { body: 'a' }))).toBe('200');
    expect(await outcome(send('DELETE', `/${bucket}/a`))).toBe('403 AccessDenied');
    expect(await outcome(send('PUT', '/default/a', { body: 'a' }))).toBe('403 AccessDenied');
    await admin.send('PATCH', `/api/apps/${id}`, { scopes: ['read'] });
    expect(await outcome(send('PUT', `/${bucket}/a`, { body: 'b' }))).toBe('403 AccessDenied');
    expect((await send('GET', `/${bucket}/a`)).text).toBe('a');
    await admin.delete(`/api/apps/${id}`);
    expect(await outcome(send('GET', `/${bucket}/a`))).toBe('403 AccessDenied');
  });

  test("a key reaches no other organisation's bucket, and nothing while its account is locked", async () => {
    const bucket = await newS3Bucket(service.s3);
    const { actor } = await service.person();
    const { send } = await newS3Key(service, actor);
    expect(await outcome(send('GET', `/${bucket}`))).toBe('404 NoSuchBucket');
    await service.db
      .updateTable('users')
      .set({ lockedAt: new Date() })
      .where('id', '=', actor.userId)
      .execute();
    expect(await outcome(send('GET', '/'))).toBe('403 AccessDenied');
  });
});

test('a key from the command line survives a change of APP_SECRET, and a restore under another', async () => {
  const [first, second, third, fourth] = ['first', 'second', 'third', 'fourth'].map(
    (word) => `the ${word} secret of this test`,
  );
  const api = s3ApiSettings();
  const env = await newInstallation(SQLITE_LOCAL, { ...api, APP_SECRET: first });
  let email;
  {
    await using service = await startService(env);
    ({ email } = await service.person());
  }
  const { out } = await cli(env, ['keys', 'create', email, '--s3']);
  const [, accessKey, secret] = /^(\w{20}) (\w{40})\n$/.exec(out);
  const { send } = s3Clients({ endpoint: `http://127.0.0.1:${api.S3_API_PORT}`, accessKey, secret });
  async function tryKey(settings) {
    await using _service = await startService(settings);
    return await outcome(send('GET', '/', { headers: { connection: 'close' } }));
  }
  expect(await tryKey({ ...env, APP_SECRET: second })).toBe('403 InvalidAccessKeyId');
  expect(await tryKey({ ...env, APP_SECRET: second, PREVIOUS_APP_SECRETS: first })).toBe('200');
  expect(await tryKey({ ...env, APP_SECRET: second })).toBe('200');

  const folder = scratchFolder();
  const restored = await newInstallation(SQLITE_LOCAL, { ...api, APP_SECRET: third });
  expect(await cli({ ...env, APP_SECRET: second }, ['backup', folder])).toMatchObject({ code: 0 });
  expect(await cli(restored, ['restore', folder])).toMatchObject({ code: 0 });
  expect(await tryKey(restored)).toBe('200');

  const rotated = { ...restored, APP_SECRET: fourth, PREVIOUS_APP_SECRETS: third };
  await using _server = await spawnServer(rotated, ['--processes', '2', '--web-only']);
  expect(await outcome(send('GET', '/'))).toBe('200');
});
