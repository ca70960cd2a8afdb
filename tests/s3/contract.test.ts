// Runs the same calls against Stowage and against Ceph, and compares what comes back.
import { expect, test } from 'bun:test';
import { createHash } from 'node:crypto';
import { failure, newS3Bucket, s3Clients, sendRaw, useS3Api } from '../support/s3-api.ts';
import { onStacks } from '../support/stacks.ts';

/** What names a server, a bucket or a moment, and fields that only newer servers have. */
const VARYING =
  /^(LastModified|Initiated|Owner|Initiator|Name|Bucket|Location|UploadId|NextUploadIdMarker|(Next)?ContinuationToken|Checksum.*|StorageClass|ID|DisplayName|Body|\$metadata)$/;
const PART = Buffer.alloc(5 * 2 ** 20, 'part');
const KEYS = [
  'a',
  'a/',
  'a/b',
  'a//b',
  'a/c/d',
  'a b',
  'a+b',
  'a&<b>',
  'b\\c',
  'Z',
  'é',
  'e\u0301',
  '\uff5e',
  '😀',
];
const [PAST, FUTURE] = [new Date('2001-01-01'), new Date('2091-01-01')];

/** An SDK call's status with its result, or with its error code. */
async function observe(call, fields) {
  const result = await call.catch(() => undefined);
  if (!result) return failure(call);
  // The keys of a batch delete may be reported in any order.
  result.Deleted?.sort((left, right) => (left.Key < right.Key ? -1 : 1));
  const bytes = await result.Body?.transformToByteArray();
  const kept = fields ? Object.fromEntries(fields.map((field) => [field, result[field]])) : result;
  const stable = JSON.parse(JSON.stringify(kept, (name, value) => (VARYING.test(name) ? undefined : value)));
  return {
    status: result.$metadata.httpStatusCode,
    ...stable,
    md5: bytes && createHash('md5').update(bytes).digest('hex'),
  };
}

/** Each scenario gets a new bucket, and calls `see(label, call, fields)` for everything that is compared. */
const SCENARIOS = {
  async buckets({ sdk, Bucket, see }) {
    const missing = { Bucket: `${Bucket}-missing` };
    await see('head', sdk.headBucket({ Bucket }), []);
    await see('create again', sdk.createBucket({ Bucket }), []);
    await see('versioning', sdk.getBucketVersioning({ Bucket }));
    for (const call of [
      'headBucket',
      'deleteBucket',
      'listObjects',
      'listObjectsV2',
      'getBucketCors',
      'listMultipartUploads',
    ])
      await see(`${call} missing`, sdk[call](missing));
    for (const call of ['getObject', 'putObject', 'deleteObject', 'createMultipartUpload'])
      await see(`${call} in missing`, sdk[call]({ ...missing, Key: 'a', Body: 'a' }));
    for (const name of ['ab', 'a..b', '192.168.1.1', 'x'.repeat(64)])
      await see(name, sdk.createBucket({ Bucket: name }));
    await sdk.putObject({ Bucket, Key: 'a', Body: 'a' });
    await see('delete full', sdk.deleteBucket({ Bucket }));
    await see('delete object', sdk.deleteObject({ Bucket, Key: 'a' }));
    await see('delete emptied', sdk.deleteBucket({ Bucket }));
  },

  async objects({ sdk, Bucket, see }) {
    const at = { Bucket, Key: 'a' };
    const stored = {
      ContentType: 'text/x-mine; charset=koi8-r',
      CacheControl: 'max-age=5',
      ContentDisposition: 'inline; filename="b"',
      ContentEncoding: 'br',
      ContentLanguage: 'fr',
      Expires: FUTURE,
      Metadata: { one: '1', 'two-words': 'a b' },
    };
    await see('put', sdk.putObject({ ...at, ...stored, Body: '0123456789' }));
    await see('head', sdk.headObject(at));
    await see('get', sdk.getObject(at));
    await see(
      'overrides',
      sdk.getObject({
        ...at,
        ResponseContentType: 'a/b',
        ResponseCacheControl: 'no-cache',
        ResponseContentLanguage: 'de',
      }),
    );
    for (const range of ['0-0', '2-5', '5-', '-3', '-99', '5-99', '10-', '99-100'])
      await see(range, sdk.getObject({ ...at, Range: `bytes=${range}` }), ['ContentRange', 'ContentLength']);
    const { ETag } = await sdk.headObject(at);
    for (const condition of [
      { IfMatch: ETag },
      { IfMatch: '"no"' },
      { IfNoneMatch: ETag },
      { IfNoneMatch: '"no"' },
      { IfModifiedSince: PAST },
      { IfUnmodifiedSince: PAST },
      { IfUnmodifiedSince: FUTURE },
    ])
      await see(JSON.stringify(condition), sdk.getObject({ ...at, ...condition }), []);
    await see('wrong md5', sdk.putObject({ ...at, Body: 'x', ContentMD5: 'rL0Y20xC+Fzt72VPzMSk2A==' }));
    await see('invalid md5', sdk.putObject({ ...at, Body: 'x', ContentMD5: 'YWJj' }));
    await see('put if absent', sdk.putObject({ ...at, Body: 'x', IfNoneMatch: '*' }));
    await see('put if other', sdk.putObject({ ...at, Body: 'x', IfMatch: '"no"' }));
    await see(
      'replace with nothing',
      sdk.putObject({ ...at, Body: Buffer.alloc(0), ContentLength: 0, ContentType: 'a/b' }),
    );
    await see('get empty', sdk.getObject(at));
    await see('range of empty', sdk.getObject({ ...at, Range: 'bytes=0-1' }));
    for (const call of ['getObject', 'headObject', 'deleteObject', 'getObjectTagging', 'getObjectAcl'])
      await see(`${call} missing`, sdk[call]({ Bucket, Key: 'missing' }));
    await see(
      'delete many',
      sdk.deleteObjects({ Bucket, Delete: { Objects: [{ Key: 'a' }, { Key: 'missing' }] } }),
    );
    await see(
      'delete quietly',
      sdk.deleteObjects({ Bucket, Delete: { Objects: [{ Key: 'a' }], Quiet: true } }),
    );
  },

  async listings({ sdk, Bucket, see }) {
    for (const Key of KEYS) await sdk.putObject({ Bucket, Key, Body: Key });
    const fields = [
      'Contents',
      'CommonPrefixes',
      'IsTruncated',
      'KeyCount',
      'MaxKeys',
      'Delimiter',
      'Prefix',
    ];
    for (const query of [
      {},
      { Delimiter: '/' },
      { Prefix: 'a/', Delimiter: '/' },
      { Prefix: 'none' },
      { Delimiter: 'b' },
      { MaxKeys: 0 },
      { MaxKeys: 3 },
      { MaxKeys: KEYS.length },
      { Marker: 'a/b', StartAfter: 'a/b' },
    ]) {
      await see(`v1 ${JSON.stringify(query)}`, sdk.listObjects({ Bucket, ...query }), [
        ...fields,
        'Marker',
        'NextMarker',
      ]);
      await see(`v2 ${JSON.stringify(query)}`, sdk.listObjectsV2({ Bucket, ...query }), [
        ...fields,
        'StartAfter',
      ]);
    }
    await see('encoded', sdk.listObjectsV2({ Bucket, Prefix: 'a', Delimiter: '/', EncodingType: 'url' }), [
      'Contents',
      'CommonPrefixes',
      'EncodingType',
    ]);
    await see('versions', sdk.listObjectVersions({ Bucket, Prefix: 'a/' }), ['Versions', 'IsTruncated']);
    let ContinuationToken;
    for (let page = 1; page === 1 || ContinuationToken; page++) {
      const call = sdk.listObjectsV2({ Bucket, Delimiter: '/', MaxKeys: 5, ContinuationToken });
      await see(`page ${page}`, call, fields);
      ContinuationToken = (await call).NextContinuationToken;
    }
  },

  async 'copies, tags and ACLs'({ sdk, Bucket, see }) {
    const [source, target] = [
      { Bucket, Key: 'from ?é' },
      { Bucket, Key: 'to' },
    ];
    const CopySource = `${Bucket}/${encodeURIComponent(source.Key)}`;
    const { ETag } = await sdk.putObject({
      ...source,
      Body: 'text',
      ContentType: 'a/b',
      Metadata: { a: '1' },
      ACL: 'public-read',
      Tagging: 'b=2&a=1%201',
    });
    for (const call of ['getObjectAcl', 'getObjectTagging']) await see(call, sdk[call](source));
    await see('copy', sdk.copyObject({ ...target, CopySource }), []);
    await see('copied', sdk.getObject(target), ['ETag', 'ContentType', 'Metadata']);
    await see('ACL of a copy', sdk.getObjectAcl(target));
    await sdk.copyObject({
      ...target,
      CopySource,
      MetadataDirective: 'REPLACE',
      ContentType: 'c/d',
      Metadata: { b: '2' },
    });
    await see('replaced', sdk.getObject(target), ['ETag', 'ContentType', 'Metadata']);
    await see('onto itself', sdk.copyObject({ ...source, CopySource }));
    await see('missing source', sdk.copyObject({ ...target, CopySource: `${Bucket}/missing` }));
    await see('if match', sdk.copyObject({ ...target, CopySource, CopySourceIfMatch: ETag }), []);
    await see('if other', sdk.copyObject({ ...target, CopySource, CopySourceIfMatch: '"no"' }), []);
    await see('put ACL', sdk.putObjectAcl({ ...target, ACL: 'public-read' }));
    const { Owner, Grants } = await sdk.getObjectAcl(target);
    await see(
      'put grants',
      sdk.putObjectAcl({
        ...target,
        AccessControlPolicy: { Owner, Grants: Grants.filter(({ Grantee }) => Grantee.ID) },
      }),
    );
    await see('private again', sdk.getObjectAcl(target));
    const tags = (count) => ({
      TagSet: Array.from({ length: count }, (_, index) => ({ Key: `k${index}`, Value: 'v' })),
    });
    await see('too many tags', sdk.putObjectTagging({ ...target, Tagging: tags(11) }));
    await see('put tags', sdk.putObjectTagging({ ...target, Tagging: tags(2) }));
    await see('tag count', sdk.getObject(target), ['TagCount']);
    await see('delete tags', sdk.deleteObjectTagging(target));
    await see('no tags', sdk.getObjectTagging(target));
  },

  async multipart({ sdk, Bucket, see }) {
    const at = { Bucket, Key: 'joined' };
    await sdk.putObject({ Bucket, Key: 'source', Body: '0123456789' });
    const upload = {
      ...at,
      UploadId: (await sdk.createMultipartUpload({ ...at, ContentType: 'a/b', Metadata: { a: '1' } }))
        .UploadId,
    };
    await see('part 1', sdk.uploadPart({ ...upload, PartNumber: 1, Body: PART }));
    await see('part 3', sdk.uploadPart({ ...upload, PartNumber: 3, Body: 'small' }));
    const copy = (CopySourceRange) =>
      sdk.uploadPartCopy({ ...upload, PartNumber: 7, CopySource: `${Bucket}/source`, CopySourceRange });
    for (const range of ['bytes=2-5', '2-5']) await see(`copy ${range}`, copy(range), []);
    await see('parts', sdk.listParts(upload), ['Parts', 'IsTruncated']);
    await see('a page of parts', sdk.listParts({ ...upload, MaxParts: 1, PartNumberMarker: '1' }), [
      'Parts',
      'IsTruncated',
      'NextPartNumberMarker',
    ]);
    await see('uploads', sdk.listMultipartUploads({ Bucket }), ['Uploads', 'IsTruncated']);
    const [first, small, copied] = (await sdk.listParts(upload)).Parts.map(({ PartNumber, ETag }) => ({
      PartNumber,
      ETag,
    }));
    const complete = (...Parts) => sdk.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } });
    await see('no parts', complete());
    await see('small part', complete(first, small, copied));
    await sdk.uploadPart({ ...upload, PartNumber: 3, Body: PART });
    await see('wrong ETag', complete(first, small, { ...copied, ETag: small.ETag }));
    await see('complete', complete(first, { ...first, PartNumber: 3 }, copied), ['Key']);
    await see('joined', sdk.getObject(at));
    await see('across parts', sdk.getObject({ ...at, Range: 'bytes=-8' }), ['ContentRange']);
    const aborted = { ...at, UploadId: (await sdk.createMultipartUpload(at)).UploadId };
    for (const label of ['abort', 'abort again']) await see(label, sdk.abortMultipartUpload(aborted));
    await see('parts of aborted', sdk.listParts(aborted));
  },

  async CORS({ sdk, Bucket, see, endpoint, seen }) {
    const rule = {
      AllowedOrigins: ['https://*.example.com'],
      AllowedMethods: ['PUT'],
      AllowedHeaders: ['x-amz-*'],
      ExposeHeaders: ['ETag'],
      MaxAgeSeconds: 60,
    };
    await see('none', sdk.getBucketCors({ Bucket }));
    await see('put', sdk.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: [rule] } }));
    await see('get', sdk.getBucketCors({ Bucket }));
    for (const asked of [
      ['https://a.example.com', 'PUT', 'x-amz-date'],
      ['https://a.example.org', 'PUT', 'x-amz-date'],
      ['https://a.example.com', 'GET', 'x-amz-date'],
      ['https://a.example.com', 'PUT', 'other'],
    ]) {
      const [origin, method, header] = asked;
      const { status, headers } = await sendRaw(endpoint, 'OPTIONS', `/${Bucket}/key`, {
        origin,
        'access-control-request-method': method,
        'access-control-request-headers': header,
      });
      seen[asked.join(' ')] = {
        status,
        ...Object.fromEntries(
          Object.entries(headers).filter(([name]) => /^access-control-(?!allow-credentials)/.test(name)),
        ),
      };
    }
    await see('delete', sdk.deleteBucketCors({ Bucket }));
    await see('deleted', sdk.getBucketCors({ Bucket }));
  },
};

/** Where Ceph departs from Amazon's documentation, Stowage must give what Amazon describes. */
const AMAZON_DECIDES = {
  'copies, tags and ACLs': { 'if other': '412 PreconditionFailed' },
  multipart: { 'parts of aborted': '404 NoSuchUpload' },
};

async function run(scenario, key) {
  // Older versions of Ceph cannot read the checksums that the SDK sends by default.
  const clients = s3Clients(key, { requestChecksumCalculation: 'WHEN_REQUIRED', maxAttempts: 1 });
  const seen = {};
  const see = async (label, call, fields) => {
    seen[label] = await observe(call, fields);
  };
  await scenario({ ...clients, Bucket: await newS3Bucket(clients), see, seen });
  return seen;
}

onStacks(
  'the same calls as on Ceph',
  (stack) => {
    const service = useS3Api(stack);
    const {
      TEST_S3_ENDPOINT: endpoint,
      TEST_S3_ACCESS_KEY: accessKey,
      TEST_S3_SECRET_KEY: secret,
    } = process.env;

    test.each(Object.keys(SCENARIOS))('%s', async (name) => {
      const [ours, theirs] = await Promise.all(
        [service.s3, { endpoint, accessKey, secret }].map((key) => run(SCENARIOS[name], key)),
      );
      const expected = Object.entries({ ...theirs, ...AMAZON_DECIDES[name] });
      const differing = expected.filter(([label, result]) => !Bun.deepEquals(ours[label], result));
      expect(differing.map(([label]) => [label, ours[label]])).toEqual(differing);
      expect(Object.keys(ours)).toEqual(Object.keys(theirs));
    });
  },
  { needs: ['s3'] },
);
