import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { partRange } from '../../src/features/objects/index.ts';
import { problem } from '../support/client.ts';
import { md5, newObjectBucket, refused } from '../support/objects.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const LARGE = randomBytes(5 * 1024 * 1024);

onStacks('multipart objects', (stack) => {
  const service = useService(stack);

  async function begin(bucket, key, { actor } = service.admin, attributes = {}) {
    const uploads = service.app.multipartUploads;
    const { uploadId } = await uploads.create(actor, bucket.at(key), attributes);
    const address = { ...bucket.at(key), uploadId };
    return {
      uploadId,
      put: (number, body) => uploads.putPart(actor, address, number, { body: [Buffer.from(body)] }),
      copy: (number, source, range) => uploads.copyPart(actor, address, number, { source, range }),
      parts: (query = {}) => uploads.listParts(actor, address, query),
      complete: (parts, more) => uploads.complete(actor, address, { parts, ...more }),
      abort: () => uploads.abort(actor, address),
    };
  }

  test("are joined from the listed parts, with S3's ETag, however often that is asked", async () => {
    const bucket = await newObjectBucket(service);
    await bucket.put('source', '0123456789');
    const upload = await begin(bucket, 'a//big', service.admin, { metadata: { a: 'b' } });
    await upload.put(2, 'sent again below');
    const parts = [
      await upload.put(2, LARGE),
      await upload.copy(7, bucket.at('source'), { start: 2, end: 4 }),
    ];
    await upload.put(9, 'left out');
    expect(await upload.parts({ after: 2, limit: 1 })).toMatchObject({
      parts: [parts[1]],
      isTruncated: true,
    });

    const [first, ...repeated] = await Promise.all([1, 2, 3].map(() => upload.complete(parts)));
    expect(first.etag).toBe(`${md5(Buffer.from(md5(LARGE) + md5('234'), 'hex'))}-2`);
    expect([...repeated, await upload.complete(parts)]).toEqual([first, first, first]);
    const object = await bucket.open('a//big');
    expect(object).toMatchObject({ ...first, metadata: { a: 'b' } });
    expect(md5(await bucket.bytes('a//big'))).toBe(md5(Buffer.concat([LARGE, Buffer.from('234')])));
    expect(String(await bucket.bytes('a//big', partRange(object, 2)))).toBe('234');
    expect(() => partRange(object, 3)).toThrow('no part 3');
    expect((await bucket.files())[0].version).toBe(1);
    await refused(upload.complete(parts.slice(1)), 'upload_not_found');
    await refused(upload.put(1, 'late'), 'upload_not_found');
    await refused(upload.abort(), 'upload_not_found');
    await service.settled();
  });

  test('refuse a wrong list, and stay open', async () => {
    const bucket = await newObjectBucket(service);
    await bucket.put('a', 'old');
    const upload = await begin(bucket, 'a');
    const [one, two] = [await upload.put(1, 'one'), await upload.put(2, 'two')];
    await refused(upload.put(10_001, 'x'), 'invalid_field');
    await refused(upload.copy(3, bucket.at('a'), { start: 0, end: 3 }), 'range_not_satisfiable');
    await refused(upload.complete([two, one]), 'invalid_part_order');
    await refused(upload.complete([one, two]), 'part_too_small');
    await refused(upload.complete([{ ...one, etag: two.etag }]), 'invalid_part');
    await refused(upload.complete([{ ...one, number: 3 }]), 'invalid_part');
    await refused(upload.complete([one], { conditions: { ifNoneMatch: '*' } }), 'precondition_failed');
    expect(await bucket.text('a')).toBe('old');
    await upload.complete([{ number: 2, etag: `"${two.etag}"` }]);
    expect(await bucket.text('a')).toBe('two');
  });

  test('are listed by key and age, until they are aborted or expire', async () => {
    const { app, admin, db } = service;
    const bucket = await newObjectBucket(service);
    const uploads = [];
    for (const key of ['B', 'a', 'a', 'c/1', 'c/2']) uploads.push(await begin(bucket, key));
    for (const upload of uploads) await upload.put(1, 'part');
    const list = (query) => app.multipartUploads.list(admin.actor, bucket.bucket, query);
    const first = await list({ limit: 2 });
    expect(first.uploads.map(({ uploadId }) => uploadId)).toEqual([uploads[0].uploadId, uploads[1].uploadId]);
    expect(
      await list({ after: first.next.key, afterUploadId: first.next.uploadId, delimiter: '/' }),
    ).toMatchObject({
      uploads: [{ uploadId: uploads[2].uploadId }],
      prefixes: ['c/'],
      next: undefined,
    });
    await problem(admin.send('DELETE', `/api/buckets/${bucket.bucket}`), 409, 'bucket_not_empty');

    await uploads[0].abort();
    expect((await app.maintenance.sweep(900)).expiredUploads).toBe(0);
    expect((await list({})).uploads).toHaveLength(4);
    await db
      .updateTable('objectUploads')
      .set({ expiresAt: new Date() })
      .where('bucketId', '=', bucket.created.id)
      .execute();
    expect((await app.maintenance.sweep(900)).expiredUploads).toBe(4);
    await service.settled();
  });

  test('count against the quota while unfinished, and once when completed', async () => {
    const { admin } = service;
    const bucket = await newObjectBucket(service);
    await admin.create('/api/plans', { name: 'tiny', quota: 100 });
    const member = await service.person({ role: 'member', plan: 'tiny', organisation: admin.organisation });
    const upload = await begin(bucket, 'a', member);
    await upload.put(1, 'x'.repeat(80));
    const part = await upload.put(1, 'y'.repeat(80));
    await refused(upload.put(2, 'z'.repeat(30)), 'quota_exceeded');
    await problem(member.tryUpload('b.txt', 'z'.repeat(30)), 413, 'quota_exceeded');
    await upload.complete([part]);
    await member.upload('b.txt', 'z'.repeat(20));
  });
});
