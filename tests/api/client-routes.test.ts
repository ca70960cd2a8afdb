import { describe, expect, test } from 'bun:test';
import { createClient } from '../../src/client/index.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const SAMPLES = ['x', {}, ['x'], new Blob(['x'])];

/** Every list of up to so many samples, the shorter ones first. */
function* argumentLists(maxLength) {
  yield [];
  if (maxLength === 0) return;
  for (const rest of argumentLists(maxLength - 1)) for (const sample of SAMPLES) yield [...rest, sample];
}

const methodsOf = (object) =>
  Object.getOwnPropertyNames(Object.getPrototypeOf(object)).filter((name) => name !== 'constructor');

describe("the client's methods", () => {
  const service = useService(SQLITE_LOCAL, { WEBHOOKS_ALLOW_PRIVATE: 'true' });

  test('reach every route of the OpenAPI document, and no other', async () => {
    const { paths } = await service.stranger.get('/api/openapi.json');
    // As in the router, a fixed segment wins over a parameter.
    const routes = Object.entries(paths)
      .sort(([a], [b]) => a.split('{').length - b.split('{').length)
      .flatMap(([path, verbs]) => Object.keys(verbs).map((verb) => `${verb.toUpperCase()} ${path}`));
    const received = [];
    using recorder = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      fetch({ method, url }) {
        const request = `${method} ${new URL(url).pathname}`;
        received.push(
          routes.find((route) => new RegExp(`^${route.replace(/\{\w+\}/g, '[^/]+')}$`).test(request)) ??
            request,
        );
        return Response.json({ id: 'x', items: [], original: {} });
      },
    });
    const url = recorder.url.origin;
    const client = createClient({ url, key: 'key' });

    // Each method is found by reflection, and called with sample arguments until it makes a request.
    const { api, ...resources } = client;
    for (const owner of [client, ...Object.values(resources)])
      for (const name of methodsOf(owner)) {
        // These take any route, or are private.
        if (['request', 'write', 'send'].includes(name)) continue;
        const before = received.length;
        for (const list of argumentLists(owner[name].length)) {
          await Promise.try(() => owner[name](...list)).catch(() => {});
          if (received.length > before) break;
        }
      }
    // These routes depend on the value of an argument.
    await client.uploadFromUrl(url);
    await client.tus.capabilities('x');
    await client.tus.status('x', { overrideMethod: true });
    await client.directUploads.put({ url: `${url}/api/uploads/x/parts/1` }, new Blob(['x']));
    await createClient({ url, clientId: 'a', clientSecret: 'b' }).usage();

    expect([...new Set(received)].sort()).toEqual(routes.sort());
  });

  test('send what the service expects', async () => {
    const ignored = [];
    const client = createClient({
      url: service.url,
      key: service.admin.key,
      onIgnoredFields: (report) => ignored.push(report),
    });
    const { assets, folders, buckets, plans, apps, webhooks, system, directUploads, tus } = client;
    await buckets.create({ name: 'photos' });
    expect((await buckets.update('photos', { maxSize: 9 })).maxSize).toBe(9);
    await plans.create({ name: 'small', quota: 5 });
    expect((await plans.update('small', { quota: 6 })).quota).toBe(6);
    const app = await apps.create({ name: 'Shop' });
    expect((await apps.rotateSecret(app.id, { grace: 5 })).clientSecret).not.toBe(app.clientSecret);
    await apps.createS3Key(app.id, { name: 'Backup' });
    expect(await apps.s3Keys(app.id)).toHaveLength(1);
    const hook = await webhooks.create({ url: `${service.url}/health` });
    expect((await webhooks.deliveries(hook.id, { limit: 1 })).items).toEqual([]);
    await webhooks.delete(hook.id);
    expect((await client.invitations.create({ role: 'member' })).url).toStartWith(service.url);
    expect((await client.users.get(service.admin.email)).role).toBe('admin');
    expect((await client.attachments.saveTag('scans', { multiple: true })).multiple).toBe(true);

    await folders.create({ path: 'a/' });
    const { id } = await client.upload(new File(['one'], 'x.txt'), { path: 'a/' });
    await folders.move({ path: 'a/', to: 'b/' });
    expect((await folders.list()).items.map(({ path }) => path)).toEqual(['b/']);
    expect((await assets.move(id, 'b/y.txt')).path).toBe('b/y.txt');
    await assets.bulk({ ids: [id], action: 'tag', tags: ['red'] });
    expect(await assets.tags({ q: 'r' })).toEqual(['red']);
    await client.contents.replace(id, new Blob(['three']));
    expect((await assets.restoreVersion(id, (await assets.versions(id))[0].id)).size).toBe(3);
    expect(await (await assets.zip([id])).text()).toStartWith('PK');
    await folders.delete({ path: 'b/' });
    expect((await assets.get(id, { trashed: true })).trashedAt).toBeString();
    expect((await client.audit.list({ targetId: id })).items.length).toBeGreaterThan(0);

    const presigned = await directUploads.presign({ filename: 'p.txt', size: 1, title: 'P' });
    await directUploads.put(presigned, new Blob(['p']));
    expect((await directUploads.complete(presigned.key)).title).toBe('P');
    expect((await tus.capabilities()).extensions).toContain('creation-defer-length');
    const key = await tus.create({ filename: 't.txt', size: 2 });
    expect(await tus.append(key, 0, Buffer.from('t'), { overrideMethod: true })).toEqual({ offset: 1 });
    await tus.terminate(key);
    expect([await system.health(), await system.checkOrigin()]).toEqual([
      { status: 'ok' },
      { origin: null, isAllowed: true },
    ]);
    expect(await system.reference()).toContain('<html');
    expect(ignored).toEqual([]);
  });
});
