import { expect, test } from 'bun:test';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import * as oauth from 'openid-client';
import sharp from 'sharp';
import { bearer, newApp, tryToken } from '../support/apps.ts';
import { json, problem, statusOf } from '../support/client.ts';
import { complete, presign, stage } from '../support/direct.ts';
import { startService, useService } from '../support/service.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('an app', (stack) => {
  const service = useService(stack);

  test.each([
    ['a header', oauth.ClientSecretBasic],
    ['the form', oauth.ClientSecretPost],
  ])('gets a token through a real OAuth client, by %s', async (_, method) => {
    const { clientId, clientSecret } = await service.admin.create('/api/apps', { name: 'Shop' });
    const discover = (secret) =>
      oauth.discovery(new URL(service.url), clientId, undefined, method(secret), {
        algorithm: 'oauth2',
        execute: [oauth.allowInsecureRequests],
      });
    const config = await discover(clientSecret);
    const token = await oauth.clientCredentialsGrant(config, { scope: 'write' });
    expect([token.token_type, token.scope, token.expires_in]).toEqual(['bearer', 'write', 3600]);
    const client = bearer(service.url, token.access_token);
    await client.upload('a.txt', 'a');
    await problem(client.send('GET', '/api/assets'), 403, 'insufficient_scope');
    await expect(oauth.clientCredentialsGrant(config, { scope: 'delete' })).rejects.toMatchObject({
      error: 'invalid_scope',
    });
    await expect(oauth.genericGrantRequest(config, 'password', {})).rejects.toMatchObject({
      error: 'unsupported_grant_type',
    });
    await expect(oauth.clientCredentialsGrant(await discover('wrong'))).rejects.toMatchObject({
      status: 401,
    });
  });

  test('reaches the files of its buckets, and no others', async () => {
    const admin = await service.person();
    await admin.create('/api/buckets', { name: 'shop' });
    const [inside, outside] = [
      await admin.upload('in.txt', 'a', { bucket: 'shop' }),
      await admin.upload('out.txt', 'b'),
    ];
    const trashed = await admin.upload('trashed.txt', 'c');
    await admin.delete(`/api/assets/${trashed.id}`);
    const app = await newApp(service, admin, { buckets: ['shop'], scopes: ['read', 'write', 'delete'] });
    expect((await app.assets()).map(({ id }) => id)).toEqual([inside.id]);
    expect((await app.get('/api/assets?q=out')).items).toEqual([]);
    expect((await app.upload('a.txt', 'a')).bucket).toBe('shop');
    await problem(app.send('GET', `/api/assets/${outside.id}`), 404, 'asset_not_found');
    await problem(app.tryUpload('a.txt', 'a', { bucket: 'default' }), 403, 'bucket_not_allowed');
    await problem(app.send('GET', '/api/products'), 403, 'bucket_not_allowed');
    await app.delete('/api/trash');
    await json(admin.send('POST', `/api/assets/${trashed.id}/restore`));
    await admin.patch(`/api/apps/${app.app.id}`, { scopes: ['read', 'write'], buckets: [] });
    expect(await app.assets()).toEqual([]);
    await problem(
      app.send('POST', '/api/assets/bulk', { action: 'purge', ids: [inside.id] }),
      403,
      'insufficient_scope',
    );
  });

  test('changes its secret with or without a time of grace, and leaves its files when deleted', async () => {
    const { admin, url } = service;
    const client = await newApp(service, admin);
    const path = `/api/apps/${client.app.id}`;
    const asset = await client.upload('a.txt', 'a');
    const second = await json(admin.send('POST', `${path}/secret`, { grace: 600 }));
    await client.assets();
    expect([(await tryToken(url, client.app)).status, (await tryToken(url, second)).status]).toEqual([
      200, 200,
    ]);
    const third = await json(admin.send('POST', `${path}/secret`));
    await problem(client.send('GET', '/api/assets'), 401, 'invalid_token');
    expect((await json(tryToken(url, second), 401)).error).toBe('invalid_client');
    const last = bearer(url, (await json(tryToken(url, third))).access_token);
    await admin.delete(path);
    await problem(last.send('GET', '/api/assets'), 401, 'invalid_token');
    await admin.get(`/api/assets/${asset.id}`);
  });

  test("gives an end user one folder for a short while, apart from the app's other users", async () => {
    const app = await newApp(service, await service.person());
    const mint = async (request) => bearer(service.url, (await app.create('/api/tokens', request)).token);
    const [one, ten] = [await mint({ folder: 'users/1' }), await mint({ folder: 'users/10/' })];
    const send = (who) =>
      json(who.send('POST', '/api/uploads?filename=a.txt', 'a', { 'idempotency-key': 'same' }), 201);
    const [mine, theirs] = [await send(one), await send(ten)];
    expect([mine.path, theirs.path]).toEqual(['users/1/a.txt', 'users/10/a.txt']);
    expect((await one.assets()).map(({ id }) => id)).toEqual([mine.id]);
    await problem(one.send('GET', `/api/assets/${theirs.id}`), 404, 'asset_not_found');
    await problem(
      one.send('DELETE', `/api/uploads/${(await presign(ten, { size: 1 })).key}`),
      404,
      'upload_not_found',
    );
    await problem(one.send('POST', '/api/tokens', { folder: 'users' }), 403, 'app_only');
    await problem(one.send('GET', '/api/attachments/order/1'), 403, 'staff_only');
    await problem(
      app.send('POST', '/api/tokens', { folder: 'a', scopes: ['delete'] }),
      403,
      'insufficient_scope',
    );
    await problem(app.send('POST', '/api/tokens', { folder: '/' }), 422, 'invalid_path');
    const { key } = await stage(one, Buffer.alloc(33 * 2 ** 20), { path: 'large.bin' });
    expect(await eventually(async () => (await (await complete(one, key)).json()).path.toString())).toBe(
      'users/1/large.bin',
    );
    const brief = await mint({ folder: 'a', expires: 1 });
    await eventually(() => problem(brief.send('GET', '/api/assets'), 401, 'invalid_token'));
  });
});

onStacks('credentials from outside, and their rotation', (stack) => {
  test("an identity provider's JWT is a customer, by whichever key its JWKS has now", async () => {
    const pairs = await Promise.all([1, 2, 3].map(() => generateKeyPair('ES256')));
    let published = [0];
    const keys = () =>
      Promise.all(
        published.map(async (at) => ({ ...(await exportJWK(pairs[at].publicKey)), kid: String(at) })),
      );
    using provider = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      fetch: async () => Response.json({ keys: await keys() }),
    });
    const settings = {
      JWT_ISSUER: 'https://id.example',
      JWT_AUDIENCE: 'stowage',
      JWT_JWKS_URL: provider.url.href,
    };
    await using service = await startService(await newInstallation(stack, settings));
    const admin = await service.person();
    await admin.upload('staff.txt', 'a');
    const good = {
      iss: settings.JWT_ISSUER,
      aud: 'stowage',
      sub: 'u1',
      exp: Math.floor(Date.now() / 1000) + 600,
      email: admin.email,
      email_verified: true,
    };
    const as = async (claims, at = 0, kid = String(at)) =>
      bearer(
        service.url,
        await new SignJWT({ ...good, ...claims })
          .setProtectedHeader({ alg: 'ES256', kid })
          .sign(pairs[at].privateKey),
      );

    const first = await as({});
    const [asset] = await Promise.all([first.upload('a.txt', 'a'), first.assets()]);
    expect(asset.path).toStartWith('customers/');
    expect(await (await as({ sub: 'u2' })).assets()).toEqual([]);
    const wrong = [
      { iss: 'https://other.example' },
      { aud: 'other' },
      { exp: 1 },
      { exp: undefined },
      { sub: undefined },
    ].map((claims) => as(claims));
    for (const caller of await Promise.all([
      ...wrong,
      as({}, 2),
      as({}, 2, '0'),
      bearer(service.url, new UnsecuredJWT(good).encode()),
    ]))
      await problem(caller.send('GET', '/api/assets'), 401, 'invalid_token');
    published = [1];
    const rotated = await as({}, 1);
    expect((await eventually(() => rotated.assets())).map(({ id }) => id)).toEqual([asset.id]);
  });

  test('a new APP_SECRET keeps public URLs, and private ones while the old is still named', async () => {
    const [old, fresh] = ['the first secret of this test', 'the second secret of this test'];
    const env = await newInstallation(stack, { APP_SECRET: old });
    let urls;
    {
      await using service = await startService(env);
      const admin = await service.person();
      const image = await sharp({ create: { width: 50, height: 50, channels: 3, background: 'red' } })
        .png()
        .toBuffer();
      const asset = await admin.upload('a.png', image, { isPublic: true });
      urls = [
        asset.url,
        (await admin.sign(asset, { permanent: true, transform: { w: 33 } })).url,
        asset.original.url,
      ];
    }
    for (const [PREVIOUS_APP_SECRETS, statuses] of [
      [old, [200, 200, 200]],
      ['', [200, 200, 403]],
    ]) {
      await using _service = await startService({ ...env, APP_SECRET: fresh, PREVIOUS_APP_SECRETS });
      expect(await Promise.all(urls.map((url) => statusOf(url)))).toEqual(statuses);
    }
  });
});
