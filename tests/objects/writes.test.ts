import { expect, test } from 'bun:test';
import { checkReadConditions } from '../../src/features/objects/index.ts';
import { problem } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { md5, newObjectBucket, refused } from '../support/objects.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('writing objects', (stack) => {
  const service = useService(stack);
  const attributes = {
    headers: { 'content-type': 'text/bla', 'cache-control': 'no-cache' },
    metadata: { colour: 'grün' },
    tags: [{ key: 'a', value: '' }],
  };

  test('keeps the bytes, the headers, the metadata, the tags and the checksum', async () => {
    const bucket = await newObjectBucket(service);
    const picture = await photo();
    const checksum = { algorithm: 'CRC32', value: 'AAAAAA==' };
    const result = await bucket.put('a.jpg', picture, { ...attributes, verify: () => checksum });
    expect(result).toMatchObject({ etag: md5(picture), size: picture.length, checksum });
    expect(await bucket.open('a.jpg')).toMatchObject({ ...result, ...attributes, isPublic: false });
    expect(await bucket.bytes('a.jpg')).toEqual(picture);
    expect(await bucket.bytes('a.jpg', { start: 2, end: 5 })).toEqual(picture.subarray(2, 6));
    expect((await bucket.files())[0].variants.xs.width).toBeGreaterThan(0);
  });

  test('stores an image that cannot be decoded or is far too large', async () => {
    const bucket = await newObjectBucket(service);
    const huge = Buffer.from(await photo());
    const frame = huge.indexOf(Buffer.from([0xff, 0xc0]));
    huge.fill(0xf0, frame + 5, frame + 9);
    for (const bytes of [(await photo()).subarray(0, 40), huge]) {
      await bucket.put('broken.jpg', bytes);
      expect(await bucket.bytes('broken.jpg')).toEqual(bytes);
      expect((await bucket.files())[0].warnings).not.toEqual([]);
    }
  });

  test('leaves nothing behind when the bytes are refused', async () => {
    const bucket = await newObjectBucket(service);
    await bucket.put('a', 'old');
    const before = await service.settled();
    const verify = (received) => {
      throw new Error(received.md5);
    };
    await expect(bucket.put('a', 'new', { verify })).rejects.toThrow(md5('new'));
    expect(await bucket.text('a')).toBe('old');
    expect(await service.settled()).toEqual(before);
  });

  test('lets one of several conditional writes win', async () => {
    const bucket = await newObjectBucket(service);
    await refused(bucket.put('a', 'x', { conditions: { ifMatch: '*' } }), 'asset_not_found');
    for (const key of ['a', 'b//c'])
      for (const conditions of [() => ({ ifNoneMatch: '*' }), (etag) => ({ ifMatch: `"${etag}"` })]) {
        const etag = (await bucket.list({ prefix: key })).objects[0]?.etag;
        const bodies = [1, 2, 3, 4].map((n) => `${n} ${etag}`);
        const results = await Promise.allSettled(
          bodies.map((body) => bucket.put(key, body, { conditions: conditions(etag) })),
        );
        expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(
          Array(3).fill('precondition_failed'),
        );
        expect(await bucket.text(key)).toBe(bodies[results.findIndex(({ value }) => value)]);
      }
    await refused(bucket.delete('a', { ifMatch: 'other' }), 'precondition_failed');
    expect(await bucket.files()).toHaveLength(2);
  });

  test('copies share the bytes, and keep or replace what is stored with them', async () => {
    const bucket = await newObjectBucket(service);
    const { etag } = await bucket.put('a', 'copied', { ...attributes, isPublic: true });
    const before = await service.settled();
    await bucket.copy('a', 'b');
    expect(await bucket.open('b')).toMatchObject({ ...attributes, etag, isPublic: false });
    await bucket.copy('a', 'c', { replace: { metadata: { new: '1' } }, tags: [] });
    const { metadata, tags, headers } = await bucket.open('c');
    expect([metadata, tags, Object.keys(headers)]).toEqual([{ new: '1' }, [], ['content-type']]);
    expect(await service.settled()).toEqual(before);

    await refused(bucket.copy('a', 'a'), 'copy_onto_itself');
    await bucket.copy('a', 'a', { replace: { metadata: { mtime: '1' } } });
    expect(await bucket.open('a')).toMatchObject({ etag, metadata: { mtime: '1' }, tags: attributes.tags });
    expect((await bucket.files()).map(({ version }) => version)).toEqual([1, 1, 1]);
    for (const conditions of [
      { ifMatch: 'other' },
      { ifNoneMatch: etag },
      { ifUnmodifiedSince: new Date(0) },
    ])
      await refused(bucket.copy('a', 'd', { source: { conditions } }), 'precondition_failed');
  });

  test('a read is unmodified at the very second that the object names', async () => {
    const object = await (await newObjectBucket(service)).put('a');
    expect(
      checkReadConditions(object, { ifModifiedSince: new Date(object.lastModified.toUTCString()) }),
    ).toBe('not-modified');
    expect(checkReadConditions(object, { ifMatch: object.etag, ifUnmodifiedSince: new Date(0) })).toBe(
      'proceed',
    );
  });

  test('sets tags and visibility, on a file from the library too', async () => {
    const { app, admin } = service;
    const bucket = await newObjectBucket(service);
    await admin.upload('a.txt', 'text', { bucket: bucket.bucket });
    const { etag, lastModified } = await bucket.open('a.txt');
    await app.objects.setTags(admin.actor, bucket.at('a.txt'), attributes.tags);
    await app.objects.setVisibility(admin.actor, bucket.at('a.txt'), true);
    expect(await bucket.open('a.txt')).toMatchObject({
      etag,
      lastModified,
      tags: attributes.tags,
      isPublic: true,
    });
    const eleven = Array.from({ length: 11 }, (_, n) => ({ key: `${n}`, value: '' }));
    await refused(app.objects.setTags(admin.actor, bucket.at('a.txt'), eleven), 'invalid_tag');
    await bucket.put('a.txt', 'without an ACL');
    expect(await bucket.open('a.txt')).toMatchObject({ tags: [], isPublic: false });
  });

  test('names the setting that allows a refused file', async () => {
    const bucket = await newObjectBucket(service, { allowedTypes: ['image/*'] });
    await expect(bucket.put('run.exe ')).rejects.toThrow('BLOCKED_EXTENSIONS');
    await expect(bucket.put('a.txt')).rejects.toThrow('allowedTypes');
    const other = await newObjectBucket(service);
    await other.put('a.txt');
    await expect(other.copy('a.txt', 'a.exe')).rejects.toThrow('BLOCKED_EXTENSIONS');
    await expect(bucket.copy('a.txt', 'a.txt', { source: other.at('a.txt') })).rejects.toThrow(
      'allowedTypes',
    );
  });

  test('keeps versions and uses the trash, unless the bucket turns them off', async () => {
    const { admin } = service;
    for (const isOn of [true, false]) {
      const bucket = await newObjectBucket(service, isOn ? {} : { keepsVersions: false, usesTrash: false });
      const before = await service.settled();
      for (const key of ['a', 'b', 'c/d']) await bucket.put(key, `${key} ${isOn}`);
      await bucket.put('a', `second ${isOn}`);
      const [, b, a] = await bucket.files();
      expect((await admin.get(`/api/assets/${a.id}/versions`)).items).toHaveLength(isOn ? 1 : 0);
      await bucket.delete('a');
      await admin.delete(`/api/assets/${b.id}`);
      expect(await bucket.files('&trashed=true')).toHaveLength(isOn ? 2 : 0);
      await admin.delete(`/api/folders?bucket=${bucket.bucket}&path=c`);
      await service.app.maintenance.sweep(900);
      await eventually(async () =>
        expect(await service.settled()).toHaveLength(before.length + (isOn ? 4 : 0)),
      );
    }
  });

  test('deletes many, and reports each object that must stay', async () => {
    const { app, admin } = service;
    const bucket = await newObjectBucket(service);
    for (const key of ['a', 'b', 'locked']) await bucket.put(key);
    await app.assets.setLocked(admin.actor, (await bucket.files())[0].id, true);
    const keys = ['a', 'locked', 'missing', 'b', 'a'].map((key) => ({ key }));
    const outcomes = await app.objects.deleteMany(admin.actor, bucket.bucket, keys);
    expect(outcomes.map(({ key, error }) => error?.code ?? key)).toEqual([
      'a',
      'asset_locked',
      'missing',
      'b',
      'a',
    ]);
    expect(await bucket.keys()).toEqual(['locked']);
  });

  test('a bucket whose objects were deleted can be deleted, with its own trash only', async () => {
    const { app, admin } = service;
    const [bucket, other] = [await newObjectBucket(service), await newObjectBucket(service)];
    await other.put('kept');
    await other.delete('kept');
    await bucket.put('a/b', 'in a doomed bucket');
    const upload = {
      ...bucket.at('big'),
      ...(await app.multipartUploads.create(admin.actor, bucket.at('big'), {})),
    };
    await app.multipartUploads.putPart(admin.actor, upload, 1, { body: [Buffer.from('part')] });
    await refused(app.objectBuckets.delete(admin.actor, bucket.bucket), 'bucket_not_empty');
    await bucket.delete('a/b');
    await app.objectBuckets.delete(admin.actor, bucket.bucket);
    await problem(admin.send('GET', `/api/buckets/${bucket.bucket}`), 404, 'bucket_not_found');
    expect(await other.files('&trashed=true')).toHaveLength(1);
    await service.settled();
  });
});
