// Amazon's JavaScript SDK, with no setting changed but its endpoint and keys.
import { beforeAll, expect, test } from 'bun:test';
import { createHash, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { GetObjectCommand, PutObjectCommand, UploadPartCommand } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { createPresignedPost } from '@aws-sdk/s3-presigned-post';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { failure, newS3Bucket, useS3Api } from '../support/s3-api.ts';
import { onStacks } from '../support/stacks.ts';

const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
const LARGE = randomBytes(5 * 2 ** 20 + 1000);

onStacks('the JavaScript SDK', (stack) => {
  const service = useS3Api(stack);
  let sdk;
  let Bucket;
  beforeAll(async () => {
    ({ sdk } = service.s3);
    Bucket = await newS3Bucket(service.s3);
  });
  const read = async (Key) =>
    Buffer.from(await (await sdk.getObject({ Bucket, Key })).Body.transformToByteArray());

  async function post({ url, fields }, content, changes = {}, name = 'a.txt') {
    const body = new FormData();
    for (const [field, value] of Object.entries({ ...fields, ...changes })) body.set(field, value);
    body.set('file', new File([content], name));
    body.set('submit', 'A field after the file');
    return fetch(url, { method: 'POST', body, redirect: 'manual' });
  }

  test.each(['CRC32', 'CRC32C', 'CRC64NVME', 'SHA1', 'SHA256'])(
    'uploads a stream with a trailing %s',
    async (ChecksumAlgorithm) => {
      const [bytes, Key, field] = [randomBytes(200_000), 'stream', `Checksum${ChecksumAlgorithm}`];
      const Body = Readable.from([bytes.subarray(0, 70_000), bytes.subarray(70_000)]);
      const put = await sdk.putObject({ Bucket, Key, Body, ContentLength: bytes.length, ChecksumAlgorithm });
      expect(put.ETag).toBe(`"${md5(bytes)}"`);
      expect(put[field]).toBeString();
      const head = await sdk.headObject({ Bucket, Key, ChecksumMode: 'ENABLED' });
      expect([head[field], head.ContentEncoding]).toEqual([put[field], undefined]);
      expect(md5(await read(Key))).toBe(md5(bytes));
      expect(await failure(sdk.putObject({ Bucket, Key, Body: 'other', [field]: put[field] }))).toBe(
        '400 BadDigest',
      );
      expect((await sdk.headObject({ Bucket, Key })).ETag).toBe(put.ETag);
    },
  );

  test('uploads a stream of unknown length in parts with lib-storage', async () => {
    const params = { Bucket, Key: 'large', Body: Readable.from([LARGE]), Metadata: { from: 'a stream' } };
    const done = await new Upload({ client: sdk, params }).done();
    expect(done.ETag).toMatch(/^"[0-9a-f]{32}-2"$/);
    expect(done.ChecksumCRC32).toMatch(/==-2$/);
    expect(md5(await read('large'))).toBe(md5(LARGE));
    const part = await sdk.getObject({ Bucket, Key: 'large', PartNumber: 2 });
    expect(part).toMatchObject({ PartsCount: 2, ContentLength: 1000, Metadata: { from: 'a stream' } });
    expect(md5(await part.Body.transformToByteArray())).toBe(md5(LARGE.subarray(-1000)));
  });

  test('a checksum of the whole object is verified when a multipart upload completes', async () => {
    const Key = 'whole';
    const { UploadId } = await sdk.createMultipartUpload({ Bucket, Key, ChecksumAlgorithm: 'CRC64NVME' });
    const part = { Bucket, Key, UploadId, PartNumber: 1, Body: '123456789' };
    expect(await failure(sdk.uploadPart({ ...part, ChecksumAlgorithm: 'SHA1' }))).toBe('400 InvalidRequest');
    const { ETag } = await sdk.uploadPart({ ...part, ChecksumAlgorithm: 'CRC64NVME' });
    const complete = (ChecksumCRC64NVME) =>
      sdk.completeMultipartUpload({
        Bucket,
        Key,
        UploadId,
        ChecksumCRC64NVME,
        MultipartUpload: { Parts: [{ PartNumber: 1, ETag }] },
      });
    expect(await failure(complete('AAAAAAAAAAA='))).toBe('400 BadDigest');
    expect(await failure(sdk.headObject({ Bucket, Key }))).toBe('404 NotFound');
    expect(await complete('rosUhgp5mIg=')).toMatchObject({ ChecksumType: 'FULL_OBJECT' });
  });

  test('presigned URLs work, although a PUT has the checksum of an empty body', async () => {
    const Key = "presigned/é (1)+'x'.txt";
    const url = await getSignedUrl(
      sdk,
      new PutObjectCommand({ Bucket, Key, ACL: 'public-read', Metadata: { a: 'b' } }),
    );
    expect(url).toContain('x-amz-checksum-crc32=AAAAAA');
    const headers = { 'x-amz-meta-a': 'not the signed value' };
    expect((await fetch(url, { method: 'PUT', body: 'hello', headers })).status).toBe(200);
    expect((await sdk.getObjectAcl({ Bucket, Key })).Grants).toHaveLength(2);
    const ResponseContentDisposition = 'attachment; filename="a b.txt"';
    const response = await fetch(
      await getSignedUrl(sdk, new GetObjectCommand({ Bucket, Key, ResponseContentDisposition })),
    );
    expect(await response.text()).toBe('hello');
    expect(response.headers.toJSON()).toMatchObject({
      'content-disposition': ResponseContentDisposition,
      'x-amz-meta-a': 'b',
    });

    const { UploadId } = await sdk.createMultipartUpload({ Bucket, Key });
    const partUrl = await getSignedUrl(sdk, new UploadPartCommand({ Bucket, Key, UploadId, PartNumber: 1 }));
    expect((await fetch(partUrl, { method: 'PUT', body: 'part' })).headers.get('etag')).toBe(
      `"${md5('part')}"`,
    );
  });

  test('a presigned URL cannot be used late, for too long, or with a header that it did not sign', async () => {
    const command = new PutObjectCommand({ Bucket, Key: 'guarded' });
    const put = async (url, headers) =>
      (await fetch(await url, { method: 'PUT', body: 'x', headers })).status;
    expect(
      await put(getSignedUrl(sdk, command, { expiresIn: 60, signingDate: new Date(Date.now() - 61_000) })),
    ).toBe(403);
    expect(await put(getSignedUrl(sdk, command, { signingDate: new Date(Date.now() + 3_600_000) }))).toBe(
      403,
    );
    const url = await getSignedUrl(sdk, command, { expiresIn: 604_800 });
    expect(await put(url.replace('=604800', '=604801'))).toBe(400);
    expect(await put(url, { 'x-amz-acl': 'public-read' })).toBe(403);
    expect(await put(url)).toBe(200);
  });

  test('a presigned POST stores its file, and holds it to the policy', async () => {
    const form = await createPresignedPost(sdk, {
      Bucket,
      Key: ['forms/$', '{filename}'].join(''),
      Fields: { success_action_status: '201', 'x-amz-meta-by': 'form' },
      Conditions: [
        ['content-length-range', 2, 10],
        ['starts-with', '$Content-Type', 'text/'],
      ],
    });
    const type = { 'Content-Type': 'text/csv' };
    const created = await post(form, 'a,b', type, 'é $&.csv');
    expect([created.status, await created.text()]).toEqual([
      201,
      expect.stringContaining('<Key>forms/é $&amp;.csv</Key>'),
    ]);
    expect(await sdk.headObject({ Bucket, Key: 'forms/é $&.csv' })).toMatchObject({
      ContentType: 'text/csv',
      Metadata: { by: 'form' },
    });
    for (const [content, changes, code] of [
      ['far too much text', type, 'EntityTooLarge'],
      ['a', type, 'EntityTooSmall'],
      ['a,b', { ...type, key: 'k'.repeat(1025) }, 'KeyTooLongError'],
      ['a,b', { 'Content-Type': 'text/csv,image/svg+xml' }, 'AccessDenied'],
      ['a,b', { ...type, key: 'elsewhere' }, 'AccessDenied'],
      ['a,b', { ...type, acl: 'public-read' }, 'AccessDenied'],
      ['a,b', { ...type, 'X-Amz-Signature': '0'.repeat(64) }, 'SignatureDoesNotMatch'],
    ])
      expect(await (await post(form, content, changes)).text()).toContain(`<Code>${code}</Code>`);
    expect((await sdk.listObjectsV2({ Bucket, Prefix: 'forms/' })).KeyCount).toBe(1);
  });

  test('a form can redirect after its upload', async () => {
    const Fields = { success_action_redirect: 'http://127.0.0.1/done?step=2' };
    const response = await post(await createPresignedPost(sdk, { Bucket, Key: 'a b', Fields }), 'x');
    expect([response.status, response.headers.get('location')]).toEqual([
      303,
      `${Fields.success_action_redirect}&bucket=${Bucket}&key=a%20b&etag=%22${md5('x')}%22`,
    ]);
  });

  test('a slow completion starts its response early, so that the client does not time out', async () => {
    const { multipartUploads } = service.app;
    const { UploadId } = await sdk.createMultipartUpload({ Bucket, Key: 'slow' });
    const { ETag } = await sdk.uploadPart({ Bucket, Key: 'slow', UploadId, PartNumber: 1, Body: 'x' });
    const body = `<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>${ETag}</ETag></Part></CompleteMultipartUpload>`;
    const target = `/${Bucket}/slow?uploadId=${UploadId}`;
    const released = Promise.withResolvers();
    const complete = multipartUploads.complete.bind(multipartUploads);
    multipartUploads.complete = async (...args) => {
      delete multipartUploads.complete;
      const result = await complete(...args);
      await released.promise;
      return result;
    };
    const response = await fetch(service.s3.endpoint + target, {
      method: 'POST',
      headers: await service.s3.sign('POST', target),
      body,
    });
    released.resolve();
    expect(response.status).toBe(200);
    expect(await response.text()).toMatch(/^<\?xml .*\?>\s+<CompleteMultipartUploadResult.*-1&quot;<\/ETag>/);
  });
});
