import { describe, expect, test } from 'bun:test';
import { Webhook } from 'standardwebhooks';
import { addressesFor, checkUrl, isPublicAddress } from '../../src/features/webhooks/guard.ts';
import { formOf, json, problem } from '../support/client.ts';
import { startService, useService } from '../support/service.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

function startReceiver(answer = () => new Response()) {
  const received = [];
  const server = Bun.serve({
    hostname: '127.0.0.1',
    port: 0,
    async fetch(request) {
      received.push({ url: request.url, body: await request.text(), headers: request.headers.toJSON() });
      return answer(received.length);
    },
  });
  return { url: server.url.href, received, [Symbol.dispose]: () => server.stop(true) };
}

async function lifeOfAFile(person) {
  const { id } = await person.upload('a.txt', 'a', { path: 'docs/' });
  const path = `/api/assets/${id}`;
  await person.patch(path, { isPublic: true, path: 'docs/b.txt' });
  await json(person.send('PUT', `${path}/content`, 'bb'));
  await person.create(`${path}/shares`, {});
  await person.delete(path);
  await json(person.send('POST', `${path}/restore`));
  await json(person.send('POST', '/api/folders/move', { path: 'docs', to: 'papers' }));
  await person.purge({ id });
  return id;
}

const LIFE = [
  'asset.created',
  'asset.updated',
  'asset.replaced',
  'asset.shared',
  'asset.trashed',
  'asset.restored',
  'folder.moved',
  'asset.deleted',
];

onStacks('events', (stack) => {
  const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true' });

  test('are in the audit log with who caused them, and outlive both file and account', async () => {
    const admin = await service.person();
    const member = await service.person({ role: 'member', organisation: admin.organisation });
    const id = await lifeOfAFile(member);
    await admin.delete(`/api/users/${member.email}`);
    const events = (await admin.get(`/api/audit?actorId=${member.actor.userId}`)).items.reverse();
    expect(events.map(({ action }) => action)).toEqual(['key.created', ...LIFE]);
    expect(events[2]).toMatchObject({
      targetId: id,
      target: 'docs/b.txt',
      actor: { name: member.actor.name, address: '127.0.0.1' },
      details: { changed: ['path', 'isPublic'], previousPath: 'docs/a.txt' },
    });
    expect((await admin.get('/api/audit?action=user')).items.map(({ action }) => action)).toEqual([
      'user.deleted',
      'user.created',
      'user.created',
    ]);
    expect((await service.admin.get(`/api/audit?targetId=${id}`)).items).toEqual([]);
  });

  test('name who removed the record that a file went with', async () => {
    const { admin } = service;
    const pack = await admin.create('/api/packages', { name: 'p' });
    const { assetId } = await admin.create(`/api/packages/${pack.id}/documents`, formOf('a.txt', 'a'));
    await admin.delete(`/api/packages/${pack.id}`);
    const { items } = await admin.get(`/api/audit?targetId=${assetId}`);
    expect(items.map(({ action, actor }) => [action, actor.id])).toEqual([
      ['asset.deleted', admin.actor.userId],
      ['asset.created', admin.actor.userId],
    ]);
  });

  test('cannot be changed or deleted, even in the database', async () => {
    await expect(service.db.updateTable('auditEvents').set({ target: '' }).execute()).rejects.toThrow(
      'append-only',
    );
    await expect(service.db.deleteFrom('auditEvents').execute()).rejects.toThrow('append-only');
  });

  test('reach a webhook signed, but not for a change that was undone or is of another organisation', async () => {
    using receiver = startReceiver();
    const admin = await service.person();
    const product = await admin.create('/api/products', { name: 'p' });
    const { id: hook, secret } = await admin.create('/api/webhooks', { url: `${receiver.url}hook?a=1` });
    const picky = await admin.create('/api/webhooks', {
      url: `${service.url}/health`,
      events: ['asset.quarantined'],
    });
    await problem(
      admin.send('POST', `/api/products/${product.id}/images`, formOf('a.txt', 'a')),
      415,
      'not_an_image',
    );
    await service.admin.upload('a.txt', 'a');
    const id = await lifeOfAFile(admin);
    await eventually(async () =>
      expect((await admin.get(`/api/webhooks/${hook}/deliveries`)).items.map(({ state }) => state)).toEqual(
        LIFE.map(() => 'delivered'),
      ),
    );
    const events = receiver.received.map(({ body, headers }) => new Webhook(secret).verify(body, headers));
    expect(events.map(({ type }) => type).sort()).toEqual(LIFE.toSorted());
    expect(events.find(({ type }) => type === 'asset.replaced').data).toMatchObject({
      id,
      bucket: 'default',
      path: 'docs/b.txt',
      size: 2,
      version: 2,
    });
    expect(receiver.received[0].url).toBe(`${receiver.url}hook?a=1`);
    expect((await admin.get(`/api/webhooks/${picky.id}/deliveries`)).items).toEqual([]);
  });

  test('are sent again under one id until they are taken, and follow no redirect', async () => {
    using elsewhere = startReceiver();
    using receiver = startReceiver((count) =>
      count === 1 ? Response.redirect(elsewhere.url, 307) : new Response(),
    );
    const admin = await service.person();
    const log = `/api/webhooks/${(await admin.create('/api/webhooks', { url: receiver.url })).id}/deliveries`;
    const logged = (facts) =>
      eventually(async () => expect((await admin.get(log)).items).toMatchObject([facts]));
    await admin.upload('a.txt', 'a');
    await logged({ state: 'pending', status: 307, error: 'The receiver answered 307.' });
    await logged({ state: 'delivered', status: 200, attempts: 2 });
    const [{ id }] = (await admin.get(log)).items;
    await json(admin.send('POST', `${log}/${id}/retry`), 204);
    await eventually(() =>
      expect(receiver.received.map(({ headers }) => headers['webhook-id'])).toEqual([id, id, id]),
    );
    expect(elsewhere.received).toEqual([]);
  });

  test('go to no private address without the setting', async () => {
    using receiver = startReceiver();
    const env = await newInstallation(stack);
    let admin;
    let hook;
    {
      await using lenient = await startService({ ...env, WEBHOOKS_ALLOW_PRIVATE: 'true' });
      admin = await lenient.person();
      hook = await admin.create('/api/webhooks', { url: receiver.url });
    }
    await using _strict = await startService(env);
    await problem(admin.send('POST', '/api/webhooks', { url: receiver.url }), 422, 'private_address');
    await admin.upload('a.txt', 'a');
    await eventually(async () =>
      expect((await admin.get(`/api/webhooks/${hook.id}/deliveries`)).items[0].error).toContain(
        'private address',
      ),
    );
    expect(receiver.received).toEqual([]);
  });
});

// Functions alone: nothing here looks a name up or connects.
describe('the guard on webhook addresses', () => {
  test.each([
    ...[
      '127.0.0.1',
      '0.0.0.0',
      '10.1.2.3',
      '172.16.0.1',
      '192.168.1.1',
      '169.254.0.1',
      '100.64.0.1',
      '224.0.0.1',
      '255.255.255.255',
    ],
    ...['2130706433', '0x7f.1', '017700000001', '127.1', 'localhost', 'a.LOCALHOST.'],
    ...[
      '[::1]',
      '[::]',
      '[fe80::1]',
      '[fd00::1]',
      '[::ffff:10.0.0.1]',
      '[::10.0.0.1]',
      '[64:ff9b::a00:1]',
      '[2002:a00:1::]',
    ],
  ])('refuses %s', (host) => {
    expect(() => checkUrl(`https://${host}/`, false)).toThrow('private address');
    expect(checkUrl(`https://${host}/`, true)).toBeInstanceOf(URL);
  });

  test.each(['ftp://a.example/', 'file:///a', 'https://user:word@a.example/', 'a.example'])(
    'refuses the URL %s',
    (url) => {
      expect(() => checkUrl(url, true)).toThrow('must begin with');
    },
  );

  test('takes a name only if every address that it has is public', async () => {
    const url = checkUrl('https://hooks.example/a', false);
    const resolving =
      (...addresses) =>
      async () =>
        addresses.map((address) => ({ address }));
    expect(['11.0.0.1', '172.32.0.1', '2a00::1'].map(isPublicAddress)).toEqual([true, true, true]);
    expect(await addressesFor(url, false, resolving('11.0.0.1'))).toEqual(['11.0.0.1']);
    await expect(addressesFor(url, false, resolving('11.0.0.1', '10.0.0.1'))).rejects.toThrow(
      'private address',
    );
  });
});
