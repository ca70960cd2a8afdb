// Who may make each S3 call. Every caller aims at objects and uploads that one member owns.
import { beforeAll, expect, test } from 'bun:test';
import { OPERATION_NAMES } from '../../src/features/s3/operations/index.ts';
import { newS3Key, outcome, useS3Api } from '../support/s3-api.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const service = useS3Api(SQLITE_LOCAL);
const BUCKET = '/guarded';
const KEY = `${BUCKET}/owned.txt`;
const COPY = { headers: { 'x-amz-copy-source': KEY } };
const CORS =
  '<CORSConfiguration><CORSRule><AllowedOrigin>*</AllowedOrigin><AllowedMethod>GET</AllowedMethod></CORSRule></CORSConfiguration>';
const DELETION = '<Delete><Object><Key>owned.txt</Key></Object></Delete>';
const completion = (etag) =>
  `<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>${etag}</ETag></Part></CompleteMultipartUpload>`;

const INSIDERS = 'admin owner member customer reader writer deleter';
const READERS = 'admin owner reader';
const WRITERS = 'admin owner writer';

/** Each row has who succeeds, and the request. Success in a listing is seeing the owner's key. */
const TABLE = {
  ListBuckets: [INSIDERS, () => ['GET', '/'], 'guarded'],
  CreateBucket: ['admin stranger', ({ caller }) => ['PUT', `/new-${caller}`]],
  DeleteBucket: ['admin', () => ['DELETE', '/new-admin']],
  HeadBucket: [INSIDERS, () => ['HEAD', BUCKET]],
  GetBucketLocation: [INSIDERS, () => ['GET', `${BUCKET}?location`]],
  GetBucketVersioning: [INSIDERS, () => ['GET', `${BUCKET}?versioning`]],
  GetBucketAcl: [INSIDERS, () => ['GET', `${BUCKET}?acl`]],
  PutBucketAcl: [
    'admin owner member customer writer',
    () => ['PUT', `${BUCKET}?acl`, { headers: { 'x-amz-acl': 'private' } }],
  ],
  PutBucketCors: ['admin', () => ['PUT', `${BUCKET}?cors`, { body: CORS }]],
  GetBucketCors: ['admin owner member customer reader', () => ['GET', `${BUCKET}?cors`]],
  DeleteBucketCors: ['admin', () => ['DELETE', `${BUCKET}?cors`]],
  ListObjects: [READERS, () => ['GET', BUCKET], 'owned.txt'],
  ListObjectsV2: [READERS, () => ['GET', `${BUCKET}?list-type=2`], 'owned.txt'],
  ListObjectVersions: [READERS, () => ['GET', `${BUCKET}?versions`], 'owned.txt'],
  ListMultipartUploads: [`${READERS} writer`, () => ['GET', `${BUCKET}?uploads`], 'owned.txt'],
  GetObject: [READERS, () => ['GET', KEY]],
  HeadObject: [READERS, () => ['HEAD', KEY]],
  GetObjectTagging: [READERS, () => ['GET', `${KEY}?tagging`]],
  GetObjectAcl: [READERS, () => ['GET', `${KEY}?acl`]],
  CopyObject: ['admin owner', ({ caller }) => ['PUT', `${BUCKET}/copy-${caller}`, COPY]],
  PutObjectTagging: [WRITERS, () => ['PUT', `${KEY}?tagging`, { body: '<Tagging><TagSet/></Tagging>' }]],
  DeleteObjectTagging: [WRITERS, () => ['DELETE', `${KEY}?tagging`]],
  PutObjectAcl: [WRITERS, () => ['PUT', `${KEY}?acl`, { headers: { 'x-amz-acl': 'public-read' } }]],
  ListParts: [WRITERS, ({ upload }) => ['GET', upload]],
  AbortMultipartUpload: [WRITERS, ({ upload }) => ['DELETE', upload]],
  UploadPart: ['owner', ({ upload }) => ['PUT', `${upload}&partNumber=2`, { body: 'x' }]],
  UploadPartCopy: ['owner', ({ upload }) => ['PUT', `${upload}&partNumber=2`, COPY]],
  CompleteMultipartUpload: ['owner', ({ upload, etag }) => ['POST', upload, { body: completion(etag) }]],
  CreateMultipartUpload: [`${WRITERS} member customer`, () => ['POST', `${BUCKET}/new?uploads`]],
};

/** Here success is that the owner's object changed, since a customer's key names another object. */
const CHANGES = {
  PutObject: [WRITERS, ['PUT', KEY, { body: 'changed' }]],
  DeleteObject: ['admin owner deleter', ['DELETE', KEY]],
  DeleteObjects: ['admin owner deleter', ['POST', `${BUCKET}?delete`, { body: DELETION }]],
};

const callers = {};

beforeAll(async () => {
  const { admin } = service;
  await service.s3.send('PUT', BUCKET);
  const person = async (role, organisation) =>
    newS3Key(service, (await service.person({ role, organisation, plan: 'unlimited' })).actor);
  const app = async (scopes, buckets) =>
    newS3Key(
      service,
      admin.actor,
      (await admin.create('/api/apps', { name: 'App', scopes, buckets })).clientId,
    );
  // The admin comes last, so that the others meet the bucket that the admin deletes.
  Object.assign(callers, {
    owner: await person('member', admin.organisation),
    member: await person('member', admin.organisation),
    customer: await person('customer', admin.organisation),
    stranger: await person('admin'),
    reader: await app(['read'], ['guarded']),
    writer: await app(['write'], ['guarded']),
    deleter: await app(['delete'], ['guarded']),
    elsewhere: await app(['read', 'write', 'delete'], ['default']),
    admin: service.s3,
  });
});

const names = (list) => list.split(' ').sort();
const putOwned = async () =>
  expect(await outcome(callers.owner.send('PUT', KEY, { body: 'owned' }))).toBe('200');

async function beginUpload() {
  const { text } = await callers.owner.send('POST', `${KEY}?uploads`);
  const upload = `${KEY}?uploadId=${/<UploadId>(.*?)</.exec(text)[1]}`;
  const { headers } = await callers.owner.send('PUT', `${upload}&partNumber=1`, { body: 'owned' });
  return { upload, etag: headers.etag };
}

test('the tables have every call but the form, which is a PutObject with a policy', () => {
  expect([...Object.keys({ ...TABLE, ...CHANGES }), 'PostObject'].sort()).toEqual(
    [...OPERATION_NAMES].sort(),
  );
});

test('each call succeeds for those with the right to it, and is refused for the others', async () => {
  await putOwned();
  let begun = await beginUpload();
  for (const [name, [allowed, request, shown]] of Object.entries(TABLE)) {
    const succeeded = [];
    for (const [caller, s3] of Object.entries(callers)) {
      const { status, text } = await s3.send(...request({ caller, ...begun }));
      expect([200, 204, 403, 404], `${name} by ${caller}: ${text}`).toContain(status);
      if (status >= 300 || !text.includes(shown ?? '')) continue;
      succeeded.push(caller);
      if (/^(Abort|Complete)/.test(name)) begun = await beginUpload();
    }
    expect(succeeded.sort(), name).toEqual(names(allowed));
  }
});

test("only those with the right to it overwrite or delete another's object", async () => {
  await putOwned();
  for (const [name, [allowed, request]] of Object.entries(CHANGES)) {
    const succeeded = [];
    for (const [caller, s3] of Object.entries(callers)) {
      await s3.send(...request);
      if ((await callers.owner.send('GET', KEY)).text === 'owned') continue;
      succeeded.push(caller);
      await putOwned();
    }
    expect(succeeded.sort(), name).toEqual(names(allowed));
  }
});
