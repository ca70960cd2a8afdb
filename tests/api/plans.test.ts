import { expect, test } from 'bun:test';
import { download, formOf, json, problem } from '../support/client.ts';
import { complete, presign, stage, tryPresign } from '../support/direct.ts';
import { startService, useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const pdf = (size = 20) => Buffer.from('%PDF-1.4 '.padEnd(size));
const statuses = async (calls) => (await Promise.all(calls)).map(({ status }) => status).sort();

/** Every way to add ten bytes or so. Each gives the answer that decides. */
const WAYS = {
  form: (person) => person.tryUpload('a.txt', '0123456789'),
  raw: (person) => person.send('POST', '/api/uploads?filename=a.txt', '0123456789'),
  chunked: (person) =>
    person.send(
      'POST',
      '/api/uploads?filename=a.txt',
      new Blob(['0123456789']).stream().pipeThrough(new TransformStream()),
    ),
  presign: (person) => tryPresign(person, { size: 10 }),
  multipart: (person) => tryPresign(person, { size: 10, multipart: true }),
  tus: (person) =>
    person.send('POST', '/api/uploads/tus', undefined, { 'tus-resumable': '1.0.0', 'upload-length': '10' }),
  copy: (person, { asset }) => person.send('POST', `/api/assets/${asset.id}/copy`),
  replace: (person, { asset }) => person.send('PUT', `/api/assets/${asset.id}/content`, '0123456789'),
  append: (person, { asset }) => person.send('POST', `/api/assets/${asset.id}/append`, '0'),
  document: (person, { pack }) =>
    person.send('POST', `/api/packages/${pack.id}/documents`, formOf('a.txt', '0123456789')),
  archive: (person, { pack }) => person.send('POST', `/api/packages/${pack.id}/archives`),
};

onStacks('a plan', (stack) => {
  const service = useService(stack);

  async function personWith(rules) {
    const person = await service.person();
    await person.create('/api/plans', { name: 'own', ...rules });
    await person.patch(`/api/users/${person.email}`, { plan: 'own' });
    return person;
  }

  test('that is shipped has the stated limits', async () => {
    await problem(
      (await service.person({ plan: 'free' })).tryUpload('a.pdf', pdf()),
      403,
      'uploads_not_in_plan',
    );
    for (const [plan, size, uploader] of [
      ['basic', 2 * MiB, 'picker'],
      ['pro', 4.5 * MiB, 'dropzone'],
      ['enterprise', 4.5 * MiB, 'dropzone'],
    ]) {
      const person = await service.person({ plan });
      await person.upload('scan', pdf(size));
      await problem(person.tryUpload('a.pdf', pdf(size + 1)), 413, 'file_too_large');
      await problem(person.tryUpload('a.pdf', 'only text'), 415, 'type_not_allowed');
      expect(await person.get('/api/usage')).toMatchObject({
        plan: { uploader, uploadsPerHour: 10, uploadsPerHourPerAddress: 20 },
        files: 1,
        usedBytes: size,
        uploadsLeft: 9,
      });
    }
  });

  test.each([
    ['quota', { quota: 15 }, 413, 'quota_exceeded'],
    ['rate', { uploadsPerHour: 1 }, 429, 'rate_limited'],
  ])('holds its %s for every way in', async (_, rules, status, code) => {
    const person = await personWith(rules);
    const things = {
      asset: await person.upload('a.txt', '0123456789'),
      pack: await person.create('/api/packages', { name: 'p' }),
    };
    for (const way of Object.values(WAYS)) await problem(way(person, things), status, code);
    expect(await person.get('/api/usage')).toMatchObject({ files: 1, usedBytes: 10, reservedBytes: 0 });
  });

  test.each([
    ['quota', { quota: 50 }],
    ['rate', { uploadsPerHour: 5 }],
  ])('lets exactly its %s through when uploads race', async (_, rules) => {
    const person = await personWith(rules);
    const ways = ['form', 'raw', 'chunked', 'presign', 'tus'].flatMap((way) => Array(4).fill(WAYS[way]));
    expect((await statuses(ways.map((way) => way(person)))).filter((status) => status < 300)).toHaveLength(5);
    const { usedBytes, reservedBytes } = await person.get('/api/usage');
    expect(usedBytes + reservedBytes).toBe(50);
  });

  test('reserves space when an upload begins, and frees it however that ends', async () => {
    const person = await personWith({ quota: 100 });
    const reserved = (bytes) =>
      eventually(async () => expect((await person.get('/api/usage')).reservedBytes).toBe(bytes));
    {
      using slow = await openRequest(service.url, 'POST', '/api/uploads?filename=a', {
        ...person.headers,
        'content-length': 95,
      });
      slow.socket.write('a');
      await reserved(95);
      await problem(WAYS.raw(person), 413, 'quota_exceeded');
    }
    await reserved(0);
    await person.delete(`/api/uploads/${(await presign(person, { size: 100 })).key}`);
    const asset = await json(complete(person, (await stage(person, Buffer.alloc(100))).key), 201);
    await person.delete(`/api/assets/${asset.id}`);
    await problem(WAYS.raw(person), 413, 'quota_exceeded');
    await person.purge(asset);
    await json(WAYS.raw(person), 201);
  });

  test('counts a direct upload once, and a repeat not at all', async () => {
    const person = await personWith({ uploadsPerHour: 2 });
    await json(complete(person, (await stage(person, Buffer.from('a'))).key), 201);
    for (let n = 0; n < 3; n++)
      await json(person.send('POST', '/api/uploads?filename=a', 'a', { 'idempotency-key': 'k' }), 201);
    const refused = await WAYS.raw(person);
    expect([refused.status, Number(refused.headers.get('retry-after')) > 3000]).toEqual([429, true]);
  });

  test('that has ended stops uploads, and leaves files readable', async () => {
    const { admin } = service;
    const member = await service.person({ role: 'member', organisation: admin.organisation });
    const bill = (changes) => admin.patch(`/api/users/${member.email}`, changes);
    await bill({ plan: 'pro', planEndsAt: new Date(Date.now() + 600_000).toISOString() });
    const asset = await member.upload('a.pdf', pdf());
    await bill({ planEndsAt: new Date().toISOString() });
    await problem(member.tryUpload('b.pdf', pdf()), 403, 'plan_ended');
    expect(await download((await member.get(`/api/assets/${asset.id}`)).url)).toEqual(pdf());
    expect((await bill({ plan: 'basic' })).planEndsAt).toBeNull();
    await member.upload('b.pdf', pdf());
    await problem(admin.send('PATCH', `/api/users/${member.email}`, { plan: 'gold' }), 422, 'unknown_plan');
    await problem(
      admin.send('PATCH', `/api/users/${member.email}`, { planEndsAt: 'soon' }),
      422,
      'invalid_field',
    );
  });

  test('cannot be removed from under an account', async () => {
    await problem((await personWith({})).send('DELETE', '/api/plans/own'), 409, 'plan_in_use');
    await problem(service.admin.send('PATCH', '/api/plans/unlimited', { quota: 1 }), 409, 'plan_fixed');
  });

  test.each([
    ['false', [201, 429, 429, 429]],
    ['true', [201, 201, 201, 429]],
  ])('counts by the forwarded address only with TRUST_PROXY (%s)', async (TRUST_PROXY, expected) => {
    await using own = await startService(await newInstallation(stack, { TRUST_PROXY }));
    const admin = await own.person();
    await admin.create('/api/plans', { name: 'own', uploadsPerHourPerAddress: 1 });
    const found = [];
    for (const address of ['203.0.113.1', '203.0.113.2', '2001:db8::1', '2001:db8::2']) {
      const person = await own.person({ plan: 'own', organisation: admin.organisation });
      found.push(
        (await person.send('POST', '/api/uploads?filename=a', 'a', { 'x-forwarded-for': address })).status,
      );
    }
    expect(found).toEqual(expected);
  });
});
