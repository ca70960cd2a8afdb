import { afterEach, expect, test } from 'bun:test';
import { slotSizeFor } from '../../src/features/direct-uploads/rules.ts';
import { beginMultipart, beginTus, expectContent, MiB, newContent, pausedBody } from '../support/assembly.ts';
import { json, problem } from '../support/client.ts';
import { tamper } from '../support/damage.ts';
import { complete, putParts, sha256, stage } from '../support/direct.ts';
import { refused } from '../support/objects.ts';
import { freePort } from '../support/ports.ts';
import { startService, useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

const PART = 5 * MiB;

const refuse = () => {
  throw Object.assign(new Error('refused'), { code: 'refused' });
};

onStacks('an upload that is assembled in the store', (stack) => {
  const service = useService(stack);
  /** The smallest part that the store can assemble. */
  const SLOT = stack === SQLITE_LOCAL ? MiB : PART;
  const append = (tus, offset, length, body) =>
    service.app.directUploads.append(service.admin.actor, tus.id, { offset, length, body });

  afterEach(async () => {
    for (const asset of await service.admin.assets()) await service.admin.purge(asset);
    await service.app.core.ledger.finishDeletions();
    await service.settled();
    expect(await service.db.selectFrom('assemblies').select('id').execute()).toEqual([]);
  });

  test.each([
    ['uneven chunks', [1, 1.3, 1.4], {}],
    ['a small chunk first', [0.1, 1.1], {}],
    ['a deferred length', [1, 2], { isDeferred: true }],
  ])('by tus with %s is whole', async (_, ends, options) => {
    const bytes = newContent(2 * SLOT + 77);
    const tus = await beginTus(service.admin, bytes, options);
    await tus.patchAll(ends.map((end) => Math.floor(end * SLOT)));
    await expectContent(await tus.asset(), bytes);
  });

  test('by tus keeps a chunk that breaks off, and detects its type from every byte', async () => {
    const bytes = Buffer.alloc(2 * SLOT + 9, 'text ');
    bytes[SLOT + 5] = 0xe9;
    const tus = await beginTus(service.admin, bytes, { name: 'a.txt' });
    await tus.patch(0, SLOT);
    async function* broken() {
      yield bytes.subarray(SLOT, SLOT + 1000);
      refuse();
    }
    await refused(append(tus, SLOT, SLOT, broken()), 'refused');
    expect(await tus.offset()).toBe(SLOT + 1000);
    await tus.patch(SLOT + 1000);
    const asset = await tus.asset();
    await expectContent(asset, bytes);
    const { headers } = await fetch(asset.url, { method: 'HEAD' });
    expect(headers.get('content-type')).toBe('text/plain');
  });

  test('by tus has the right hash when another node takes a chunk', async () => {
    await using other = await startService({ ...service.env, PORT: String(freePort()) });
    const bytes = newContent(2 * SLOT + 9);
    const tus = await beginTus(service.admin, bytes);
    await tus.patch(0, SLOT);
    await tus.patch(SLOT, 2 * SLOT, other.url);
    await tus.patch(2 * SLOT);
    await expectContent(await tus.asset(), bytes);
  });

  test('by tus takes only one of two chunks that race for an offset', async () => {
    const contents = [newContent(2 * SLOT + 1), newContent(2 * SLOT + 1)];
    const tus = await beginTus(service.admin, contents[0]);
    const racers = contents.map((bytes) => pausedBody(bytes.subarray(0, 9), bytes.subarray(9, SLOT)));
    const outcomes = Promise.allSettled(racers.map(({ body }) => append(tus, 0, SLOT, body)));
    await Promise.all(racers.map(({ paused }) => paused));
    for (const { resume } of racers) resume();
    const codes = (await outcomes).map(({ reason }) => reason?.code ?? 'taken');
    expect(codes.toSorted()).toEqual(['offset_mismatch', 'taken']);
    await tus.patch(SLOT);
    await expectContent(await tus.asset(), contents[codes.indexOf('taken')]);
  });

  test('in presigned parts can be mended after a hash that was given late did not match', async () => {
    const { admin } = service;
    const good = newContent(8 * MiB + 5);
    const grant = await stage(admin, Buffer.from(good).fill(0, 8 * MiB), { multipart: true });
    await problem(complete(admin, grant.key, { sha256: sha256(good) }), 422, 'hash_mismatch');
    expect((await admin.get(`/api/uploads/${grant.key}/parts`)).parts).toHaveLength(2);
    await putParts(await json(admin.send('POST', `/api/uploads/${grant.key}/urls`, { numbers: [2] })), good);
    await expectContent(await json(complete(admin, grant.key), 201), good);
  });

  test('in presigned parts keeps its first URLs after an announced hash did not match', async () => {
    const good = newContent(8 * MiB + 5);
    const bad = Buffer.from(good).fill(0, 8 * MiB);
    const grant = await stage(service.admin, bad, { multipart: true, sha256: sha256(good) });
    await problem(complete(service.admin, grant.key), 422, 'hash_mismatch');
    await putParts({ ...grant, parts: grant.parts.slice(1) }, good);
    await expectContent(await json(complete(service.admin, grant.key), 201), good);
  });

  test('in presigned parts is not changed by a PUT that was running while it was completed', async () => {
    const bytes = newContent(8 * MiB + 5);
    const grant = await stage(service.admin, bytes, { multipart: true });
    const { origin, pathname, search } = new URL(grant.parts[0].url);
    using late = await openRequest(origin, 'PUT', pathname + search, { 'content-length': 8 * MiB });
    await new Promise((sent) => late.socket.write(Buffer.alloc(5 * MiB), sent));
    const asset = await json(complete(service.admin, grant.key), 201);
    const responded = new Promise((resolve) => late.socket.once('data', resolve).once('close', resolve));
    late.socket.write(Buffer.alloc(3 * MiB));
    if (!late.received()) await responded;
    await expectContent(asset, bytes);
  });

  test('by the S3 API is not changed by the first writer of a part that was sent again', async () => {
    const upload = await beginMultipart(service);
    const [first, second] = [newContent(PART), newContent(PART)];
    const slow = pausedBody(Buffer.alloc(1), Buffer.alloc(PART - 1));
    const late = upload.put(1, first, { body: slow.body }).catch((error) => error.code);
    await slow.paused;
    await upload.complete((await Promise.all([upload.put(2, second), upload.put(1, first)])).reverse());
    slow.resume();
    expect(await late).toMatch(/^(upload_not_found|write_swept)$/);
    await expectContent(await upload.asset(), Buffer.concat([first, second]));
  });

  test('by the S3 API keeps every part through a refused part and a refused completion', async () => {
    const upload = await beginMultipart(service);
    const contents = [newContent(PART), newContent(PART), newContent(99)];
    await refused(upload.put(4, contents[0], { verify: refuse }), 'refused');
    const parts = await Promise.all([1, 3, 6].map((number, at) => upload.put(number, contents[at])));
    await refused(upload.put(1, contents[1], { verify: refuse }), 'refused');
    await refused(upload.complete(parts.slice(1), { verify: refuse }), 'refused');
    await upload.complete(parts);
    await expectContent(await upload.asset(), Buffer.concat(contents));
  });

  test('by the S3 API refuses a part that was damaged in the store', async () => {
    const upload = await beginMultipart(service);
    const contents = [newContent(PART), newContent(99)];
    const parts = [await upload.put(1, contents[0]), await upload.put(2, contents[1])];
    const { key } = await service.db
      .selectFrom('objectUploadParts')
      .innerJoin('blobLocations', 'blobLocations.id', 'locationId')
      .select('key')
      .where('number', '=', 2)
      .executeTakeFirstOrThrow();
    await tamper(service, key, newContent(99));
    await expect(upload.complete(parts)).rejects.toThrow('Part 2 was damaged');
    await upload.put(2, contents[1]);
    // A part from the first release has only its MD5.
    await service.db.updateTable('objectUploadParts').set({ crc32: null }).execute();
    await upload.complete(parts);
    await expectContent(await upload.asset(), Buffer.concat(contents));
  });

  test('by the S3 API counts the slot of a refused part against the quota until it ends', async () => {
    const { admin } = service;
    await admin.create('/api/plans', { name: 'small', quota: PART + 10 });
    const member = await service.person({ role: 'member', plan: 'small', organisation: admin.organisation });
    const upload = await beginMultipart(service, member);
    await refused(upload.put(1, newContent(PART), { verify: refuse }), 'refused');
    await problem(member.tryUpload('a.bin', newContent(20)), 413, 'quota_exceeded');
    await upload.abort();
    await member.upload('a.bin', newContent(20));
  });
});

test('an upload that was begun before encryption was turned on is stored encrypted', async () => {
  const env = await newInstallation(SQLITE_LOCAL);
  await using plain = await startService(env);
  const bytes = newContent(3 * MiB);
  const tus = await beginTus(await plain.person(), bytes);
  await tus.patch(0, MiB);
  const ENCRYPTION_KEY = newContent(32).toString('base64');
  await using encrypted = await startService({ ...env, ENCRYPTION_KEY, PORT: String(freePort()) });
  await tus.patch(MiB, bytes.length, encrypted.url);
  const stored = await plain.db
    .selectFrom('blobLocations')
    .innerJoin('blobs', 'blobs.id', 'blobId')
    .select(['keyId', 'sha256'])
    .execute();
  expect(stored).toEqual([{ keyId: expect.any(String), sha256: sha256(bytes) }]);
});

test.each([
  [128 * MiB, 128 * MiB, 8 * MiB],
  [128 * MiB, 64 * MiB, 8 * MiB],
  [128 * MiB, 6 * MiB, 6 * MiB],
  [128 * MiB, 10_000_000, 10_000_000],
  [128 * MiB, 50_000_000, 6_250_000],
  [128 * MiB, 13 * MiB + 1, 8 * MiB],
  [100_000 * MiB, 5 * MiB, 10 * MiB],
])('a tus upload of %i bytes in chunks of %i has slots of %i', (size, chunk, slot) => {
  expect(slotSizeFor(size, chunk)).toBe(slot);
});
