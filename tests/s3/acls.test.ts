import { expect, test } from 'bun:test';
import { createPresignedPost } from '@aws-sdk/s3-presigned-post';
import { failure, newS3Bucket, newS3Key, useS3Api } from '../support/s3-api.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const service = useS3Api(SQLITE_LOCAL);
const permissions = async (call) => (await call).Grants.map(({ Permission }) => Permission);

test('bucket-owner-full-control makes an object private, even in a public bucket', async () => {
  const { sdk } = service.s3;
  const object = { Bucket: 'open-to-all', Key: 'a.txt' };
  await sdk.createBucket({ Bucket: object.Bucket, ACL: 'public-read' });
  await sdk.putObject({ ...object, Body: 'a', ACL: 'bucket-owner-full-control' });
  expect(await permissions(sdk.getObjectAcl(object))).toEqual(['FULL_CONTROL']);
});

test("a bucket's ACL turns its public URLs off and on, and asking for what is already so changes nothing", async () => {
  const { sdk } = service.s3;
  const Bucket = await newS3Bucket(service.s3);
  await sdk.putObject({ Bucket, Key: 'a.txt', Body: 'a', ACL: 'public-read' });
  const { url } = await service.admin.get(`/api/files/stat?bucket=${Bucket}&path=a.txt`);
  const after = async (acl) => {
    await sdk.putBucketAcl({ Bucket, ...acl });
    return [await permissions(sdk.getBucketAcl({ Bucket })), (await fetch(url)).ok];
  };
  expect(await after({ ACL: 'private' })).toEqual([['FULL_CONTROL'], true]);
  expect(await after({ ACL: 'public-read' })).toEqual([['READ', 'FULL_CONTROL'], true]);
  const { Owner, Grants } = await sdk.getBucketAcl({ Bucket });
  expect(await after({ ACL: 'private' })).toEqual([['FULL_CONTROL'], false]);
  expect(await after({ AccessControlPolicy: { Owner, Grants } })).toEqual([['READ', 'FULL_CONTROL'], true]);
});

test("a bucket's ACL is not changed by a member, nor to one that Stowage lacks", async () => {
  const Bucket = await newS3Bucket(service.s3);
  const { actor } = await service.person({ role: 'member', organisation: service.admin.organisation });
  const member = await newS3Key(service, actor);
  const put = ({ sdk }, ACL) => failure(sdk.putBucketAcl({ Bucket, ACL }));
  expect(await put(member, 'public-read')).toBe('403 AccessDenied');
  expect(await put(service.s3, 'public-read-write')).toBe('501 NotImplemented');
  expect(await put(service.s3, 'secret')).toBe('400 InvalidArgument');
  expect(await permissions(service.s3.sdk.getBucketAcl({ Bucket }))).toEqual(['FULL_CONTROL']);
});

test("a form sets an object's ACL, and its response has no XML namespace, as on S3", async () => {
  const { sdk } = service.s3;
  const object = { Bucket: await newS3Bucket(service.s3), Key: 'posted.txt' };
  const Fields = { acl: 'public-read', success_action_status: '201' };
  const { url, fields } = await createPresignedPost(sdk, { ...object, Fields });
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  body.set('file', new File(['a'], 'a.txt'));
  expect(await (await fetch(url, { method: 'POST', body })).text()).toContain('<PostResponse><Location>');
  expect(await permissions(sdk.getObjectAcl(object))).toEqual(['READ', 'FULL_CONTROL']);
});
