import { expect, test } from 'bun:test';
import { seeded } from '../model/faults.ts';
import { json } from '../support/client.ts';
import { inByteOrder, md5, newObjectBucket, objectsIn, refused } from '../support/objects.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const ODD_KEYS = [
  ...[
    'a',
    'a/',
    'a/b',
    'a//b',
    '/a/b',
    'a/./b',
    'a/../b',
    'a\\b',
    '.',
    '..',
    '/',
    '//',
    'A',
    ' a',
    'a ',
    ' ',
  ],
  ...['e\u0301', '\u00e9', 'line\nbreak', '\u202egpj.txt', '\uffee', '\u{1f600}', '\u{10ffff}', '%41+?#'],
  ...['x'.repeat(1024), 'é'.repeat(512), `${'d/'.repeat(511)}e`, `${'\u0344'.repeat(255)}/`.repeat(2)],
];

/** What S3 lists, worked out from all the keys. */
function expectedEntries(keys, { prefix, delimiter, after }) {
  const entries = keys
    .filter((key) => key.startsWith(prefix))
    .map((key) => {
      const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
      return at < 0 ? key : key.slice(0, at + delimiter.length);
    });
  const later = entries.filter((entry) => Buffer.compare(Buffer.from(entry), Buffer.from(after)) > 0);
  return inByteOrder([...new Set(later)]);
}

onStacks('object keys', (stack) => {
  const service = useService(stack);
  const post = (path, body) => json(service.admin.send('POST', path, body));

  test('come back exactly, in byte order, each with its own bytes', async () => {
    const bucket = await newObjectBucket(service);
    for (const key of ODD_KEYS) await bucket.put(key);
    expect(await bucket.keys()).toEqual(inByteOrder(ODD_KEYS));
    for (const key of ODD_KEYS) expect(await bucket.text(key)).toBe(key);
    // The library reaches each file by the path that it shows.
    for (const { id, path } of await bucket.files()) {
      const query = new URLSearchParams({ bucket: bucket.bucket, path });
      expect((await service.admin.get(`/api/files/stat?${query}`)).id).toBe(id);
    }
    for (const key of ODD_KEYS) await bucket.delete(key);
    expect(await bucket.keys()).toEqual([]);
  });

  test('are refused past 1,024 bytes and with a NUL', async () => {
    const bucket = await newObjectBucket(service);
    await refused(bucket.put('é'.repeat(513)), 'key_too_long');
    await refused(bucket.put('a\0b'), 'invalid_path');
    await refused(bucket.open('a\0b'), 'asset_not_found');
    await bucket.put('b');
    expect(await bucket.keys({ prefix: '\0' })).toEqual([]);
    expect(await bucket.keys({ after: 'a\0' })).toEqual(['b']);
  });

  test('are paged with any prefix, delimiter, marker and page size', async () => {
    const bucket = await newObjectBucket(service);
    const random = seeded('listing');
    const pick = (items) => items[Math.floor(random() * items.length)];
    const text = (length) =>
      Array.from({ length }, () => pick(['a', 'a', 'B', '/', '/', '\ud7ff', '\uffee', '\u{10ffff}'])).join(
        '',
      );
    const keys = [...new Set(Array.from({ length: 70 }, () => text(pick([1, 2, 3, 4, 5]))))];
    for (const key of keys) await bucket.put(key, 'x');
    for (let round = 0; round < 120; round++) {
      const query = {
        prefix: text(pick([0, 0, 1, 2])),
        delimiter: text(pick([0, 1, 1, 2])),
        after: text(pick([0, 0, 2])),
      };
      const limit = pick([1, 3, 7, 1000]);
      const expected = expectedEntries(keys, query);
      let { after } = query;
      do {
        const { objects, prefixes, next } = await bucket.list({ ...query, after, limit });
        const page = inByteOrder([...objects.map(({ key }) => key), ...prefixes]);
        expect(page, JSON.stringify(query)).toEqual(expected.splice(0, limit));
        expect(next).toBe(expected.length > 0 ? page.at(-1) : undefined);
        after = next;
      } while (after);
    }
    expect(await bucket.list({ limit: 0 })).toEqual({ objects: [], prefixes: [], next: undefined });
  });

  test('that are valid paths get those paths, whichever key came first', async () => {
    const bucket = await newObjectBucket(service);
    await bucket.put('cafe\u0301.txt');
    expect((await bucket.files()).map(({ path }) => path)).toEqual(['café.txt']);
    await bucket.put('café.txt');
    const hashes = Object.fromEntries((await bucket.files()).map(({ path, size }) => [path, size]));
    expect(hashes).toEqual({ 'café.txt': 9, 'café (1).txt': 10 });
    expect(await bucket.text('cafe\u0301.txt')).toBe('cafe\u0301.txt');
  });

  test('that end in a slash are folders in the library, and move with them', async () => {
    const bucket = await newObjectBucket(service);
    const folders = async () =>
      (await service.admin.get(`/api/folders?bucket=${bucket.bucket}`)).items.map(({ path, files }) => [
        path,
        files,
      ]);
    await bucket.put('empty/', '');
    expect(await bucket.files()).toEqual([]);
    expect(await folders()).toEqual([['empty/', 0]]);
    await bucket.put('empty//odd');
    await post('/api/folders/move', { bucket: bucket.bucket, path: 'empty', to: 'moved' });
    expect(await bucket.keys()).toEqual(['moved/', 'moved/odd']);
    expect(await folders()).toEqual([['moved/', 1]]);
    await service.admin.delete(`/api/folders?bucket=${bucket.bucket}&path=moved`);
    expect(await bucket.keys()).toEqual([]);
    await post('/api/folders/restore', { bucket: bucket.bucket, path: 'moved' });
    expect(await bucket.keys()).toEqual(['moved/', 'moved/odd']);
    expect(await folders()).toEqual([['moved/', 1]]);
  });

  test('follow what the library does to a file', async () => {
    const { admin } = service;
    const bucket = await newObjectBucket(service);
    await admin.upload('plain.txt', 'plain', { bucket: bucket.bucket, path: 'docs/' });
    const uploaded = await bucket.open('docs/plain.txt');
    expect(uploaded.etag).toMatch(/^[0-9a-f]{32}-1$/);
    expect(uploaded.headers['content-type']).toStartWith('text/plain');

    await bucket.put('x//y', 'one', { metadata: { a: 'b' } });
    const [{ id }] = await bucket.files();
    await admin.patch(`/api/assets/${id}`, { title: 'Kept', path: 'x/y' });
    expect(await bucket.keys()).toEqual(['docs/plain.txt', 'x//y']);
    await admin.patch(`/api/assets/${id}`, { path: 'x/z' });
    expect(await bucket.open('x/z')).toMatchObject({ etag: md5('one'), metadata: { a: 'b' } });
    await refused(bucket.open('x//y'), 'asset_not_found');

    await json(admin.send('PUT', `/api/assets/${id}/content`, 'two'));
    const replaced = await bucket.open('x/z');
    expect([replaced.etag.endsWith('-1'), replaced.metadata]).toEqual([true, {}]);
    expect((await bucket.list({ prefix: 'x/' })).objects[0].etag).toBe(replaced.etag);
  });

  test('come back from the trash, unless another object has taken them', async () => {
    const bucket = await newObjectBucket(service);
    await bucket.put('a//b', 'first');
    const [{ id }] = await bucket.files();
    await bucket.delete('a//b');
    await bucket.put('a/b');
    await post(`/api/assets/${id}/restore`);
    expect(await bucket.text('a//b')).toBe('first');
    await bucket.delete('a//b');
    await bucket.delete('a/b');
    await bucket.put('a//b', 'second');
    await post(`/api/assets/${id}/restore`);
    expect([await bucket.text('a//b'), await bucket.text('a/b (1)')]).toEqual(['second', 'first']);
  });

  test("are a member's own, and a customer's lie in the customer's folder", async () => {
    const { organisation } = service.admin;
    const bucket = await newObjectBucket(service);
    const [member, customer] = await Promise.all(
      ['member', 'customer'].map((role) => service.person({ role, organisation, plan: 'unlimited' })),
    );
    const [members, customers] = [member, customer].map(({ actor }) =>
      objectsIn(service, actor, bucket.bucket),
    );
    await bucket.put('admin/a');
    await members.put('member/a');
    await customers.put('../a');
    expect((await members.list({ delimiter: '/' })).prefixes).toEqual(['member/']);
    expect(await customers.keys()).toEqual(['../a']);
    const stored = `customers/${customer.actor.userId}/../a`;
    expect(await bucket.keys()).toEqual(['admin/a', stored, 'member/a']);
    expect(await customers.text(stored)).toBe('../a');
    expect((await customer.assets()).map(({ path }) => path)).toEqual([stored.replace('..', '__')]);
    await refused(members.open('admin/a'), 'asset_not_found');
    await refused(members.copy('admin/a', 'mine'), 'asset_not_found');
    await refused(members.put('admin/a'), 'path_taken');
    await refused(members.delete('admin/a'), 'path_taken');
    expect(await bucket.text('admin/a')).toBe('admin/a');
  });
});
