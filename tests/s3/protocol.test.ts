// Requests that the JavaScript SDK does not make.
import { beforeAll, expect, test } from 'bun:test';
import { createHash, createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { OPERATION_NAMES } from '../../src/features/s3/operations/index.ts';
import { createSigner, newS3Bucket, outcome, sendRaw, useS3Api } from '../support/s3-api.ts';
import { openRequest } from '../support/sockets.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const service = useS3Api(SQLITE_LOCAL, { S3_API_URL: 'http://s3.localhost' });
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
let s3;
let bucket;
beforeAll(async () => {
  ({ s3 } = service);
  bucket = await newS3Bucket(s3);
  await s3.send('PUT', `/${bucket}/kept`, { body: 'kept' });
});
const read = async (key) => (await s3.send('GET', `/${bucket}/${key}`)).text;
const signV2 = (text) => createHmac('sha1', s3.secret).update(text).digest('base64');

test('a path is never normalised', async () => {
  const keys = ['a/../b', 'a/./b', 'a//b', '/a', '..', 'b', 'a%5Cb', '%20a%20', 'a%0Db%01'];
  const own = await newS3Bucket(s3);
  for (const key of keys) expect(await outcome(s3.send('PUT', `/${own}/${key}`, { body: key }))).toBe('200');
  for (const key of keys) expect((await s3.send('GET', `/${own}/${key}`)).text).toBe(key);
  expect(await outcome(s3.send('GET', `/${own}/%FF`))).toBe('400 InvalidURI');
  const listed = (await s3.send('GET', `/${own}`)).text.match(/<Key>.*?<\/Key>/g);
  const body = `<Delete>${listed.map((key) => `<Object>${key}</Object>`).join('')}</Delete>`;
  expect((await s3.send('POST', `/${own}?delete`, { body })).text.match(/<Deleted>/g)).toHaveLength(
    keys.length,
  );
  expect((await s3.sdk.listObjectsV2({ Bucket: own })).KeyCount).toBe(0);
});

test('a subdomain of S3_API_URL names a bucket', async () => {
  const headers = { host: `${bucket}.s3.localhost:8080` };
  expect((await s3.send('GET', '/kept', { headers })).text).toBe('kept');
  expect((await s3.send('GET', '/', { headers })).text).toContain('<Key>kept</Key>');
});

test('an unsupported call gets 501 and changes nothing', async () => {
  for (const name of [
    'policy',
    'lifecycle',
    'retention',
    'legal-hold',
    'attributes',
    'renameObject',
    'unheardOf',
    'acl&tagging',
  ])
    for (const method of ['GET', 'PUT', 'POST', 'DELETE'])
      for (const path of [bucket, `${bucket}/kept`])
        expect(`${method} ${name} ${await outcome(s3.send(method, `/${path}?${name}`))}`).toBe(
          `${method} ${name} 501 NotImplemented`,
        );
  for (const target of ['?versioning', '?tagging', '/kept?partNumber=1', '/kept?uploads'])
    expect(await outcome(s3.send('PUT', `/${bucket}${target}`, { body: 'x' }))).toBe('501 NotImplemented');
  for (const [name, value] of Object.entries({
    'x-amz-server-side-encryption': 'AES256',
    'x-amz-server-side-encryption-customer-algorithm': 'AES256',
    'x-amz-object-lock-mode': 'COMPLIANCE',
    'x-amz-acl': 'public-read-write',
    'x-amz-grant-read': 'id=1',
    'x-amz-storage-class': 'GLACIER',
    'x-amz-write-offset-bytes': '4',
    'content-range': 'bytes 0-0/4',
  }))
    expect(await outcome(s3.send('PUT', `/${bucket}/kept`, { headers: { [name]: value }, body: 'x' }))).toBe(
      '501 NotImplemented',
    );
  expect(await read('kept')).toBe('kept');
});

test('a request needs a recent signature by an S3 key', async () => {
  const path = `/${bucket}/kept`;
  await s3.send('PUT', `${path}?acl`, { headers: { 'x-amz-acl': 'public-read' } });
  expect(await outcome(sendRaw(s3.endpoint, 'GET', path))).toBe('403 AccessDenied');
  expect(
    await outcome(sendRaw(s3.endpoint, 'GET', path, { authorization: `Bearer ${service.admin.key}` })),
  ).toBe('400 InvalidArgument');
  const minutesAway = (minutes) =>
    outcome(s3.send('GET', path, { date: new Date(Date.now() + minutes * 60_000) }));
  expect(await Promise.all([-16, -14, 14, 16].map(minutesAway))).toEqual([
    '403 RequestTimeTooSkewed',
    '200',
    '200',
    '403 RequestTimeTooSkewed',
  ]);
});

test('Signature V2 works in a URL, a header and a form', async () => {
  const path = `/${bucket}/v2%20key`;
  const presign = (method, Expires, extra = '') =>
    `${path}?${new URLSearchParams({ AWSAccessKeyId: s3.accessKey, Expires, Signature: signV2(`${method}\n\n\n${Expires}\n${path}`) })}${extra}`;
  const soon = Math.floor(Date.now() / 1000) + 60;
  expect(await outcome(sendRaw(s3.endpoint, 'PUT', presign('PUT', soon), {}, 'two'))).toBe('200');
  expect(await outcome(sendRaw(s3.endpoint, 'GET', presign('GET', soon - 120)))).toBe('403 AccessDenied');
  for (const extra of ['&acl', '&x-amz-acl=public-read', '&X-Amz-Copy-Source=a/b'])
    expect(await outcome(sendRaw(s3.endpoint, 'PUT', presign('PUT', soon, extra)))).toBe(
      '403 SignatureDoesNotMatch',
    );
  const date = new Date().toUTCString();
  const authorization = `AWS ${s3.accessKey}:${signV2(`GET\n\n\n${date}\n${path}`)}`;
  expect((await sendRaw(s3.endpoint, 'GET', path, { date, authorization })).text).toBe('two');

  const policy = btoa(
    JSON.stringify({ expiration: '2999-01-01T00:00:00Z', conditions: [{ bucket }, { key: 'v2' }] }),
  );
  const body = new FormData();
  // Python's requests gives every field a filename.
  for (const [name, value] of Object.entries({
    KEY: 'v2',
    AWSAccessKeyId: s3.accessKey,
    policy,
    signature: signV2(policy),
    file: 'form',
  }))
    body.set(name, new File([value], name));
  expect((await fetch(`${s3.endpoint}/${bucket}`, { method: 'POST', body })).status).toBe(204);
  expect(await read('v2')).toBe('form');
});

async function putSignedChunks(key, { hasTrailer, tamper = (body) => body }) {
  const [path, date, signer] = [`/${bucket}/${key}`, new Date(), createSigner(s3)];
  const headers = await s3.sign('PUT', path, {
    date,
    headers: {
      'x-amz-content-sha256': `STREAMING-AWS4-HMAC-SHA256-PAYLOAD${hasTrailer ? '-TRAILER' : ''}`,
      'x-amz-decoded-content-length': '9',
      'content-encoding': 'aws-chunked,br',
      ...(hasTrailer && { 'x-amz-trailer': 'x-amz-checksum-crc32' }),
    },
  });
  const scope = /Credential=\w+\/([^,]+)/.exec(headers.authorization)[1];
  let signature = headers.authorization.slice(-64);
  async function signNext(kind, ...hashes) {
    const lines = [`AWS4-HMAC-SHA256-${kind}`, headers['x-amz-date'], scope, signature, ...hashes];
    signature = await signer.sign(lines.join('\n'), { signingDate: date });
    return signature;
  }
  let body = '';
  for (const chunk of ['12345', '6789', '']) {
    body += `${chunk.length};chunk-signature=${await signNext('PAYLOAD', sha256(''), sha256(chunk))}\r\n`;
    if (chunk) body += `${chunk}\r\n`;
  }
  const trailer = 'x-amz-checksum-crc32:y/Q5Jg==';
  if (hasTrailer)
    body += `${trailer}\r\nx-amz-trailer-signature:${await signNext('TRAILER', sha256(`${trailer}\n`))}\r\n`;
  return outcome(sendRaw(s3.endpoint, 'PUT', path, headers, tamper(`${body}\r\n`)));
}

test.each([false, true])(
  'signed chunks are verified before the commit (with a trailer: %p)',
  async (hasTrailer) => {
    const key = `chunks-${hasTrailer}`;
    for (const tamper of [
      (body) => body.replace('\n6789', '\n6780'),
      (body) => body.replace(/\w{64}(\s+)$/, `${'0'.repeat(64)}$1`),
    ])
      expect(await putSignedChunks(key, { hasTrailer, tamper })).toBe('403 SignatureDoesNotMatch');
    expect(await outcome(s3.send('GET', `/${bucket}/${key}`))).toBe('404 NoSuchKey');
    expect(await putSignedChunks(key, { hasTrailer })).toBe('200');
    expect(await s3.send('GET', `/${bucket}/${key}`)).toMatchObject({
      text: '123456789',
      headers: { 'content-encoding': 'br' },
    });
  },
);

test('a body that does not have its stated hash or trailer is not stored', async () => {
  const chunked = {
    'x-amz-content-sha256': 'STREAMING-UNSIGNED-PAYLOAD-TRAILER',
    'x-amz-trailer': 'x-amz-checksum-crc32',
  };
  for (const [headers, body, expected] of [
    [{ 'x-amz-content-sha256': sha256('other') }, 'x', '400 XAmzContentSHA256Mismatch'],
    [chunked, '1\r\nx\r\n0\r\nx-amz-checksum-crc32:AAAAAA==\r\n\r\n', '400 BadDigest'],
    [chunked, '1\r\nx\r\n0\r\n\r\n', '400 MalformedTrailerError'],
    [{ 'x-amz-checksum-crc32': 'AAAAAA==' }, 'x', '400 BadDigest'],
  ])
    expect(await outcome(s3.send('PUT', `/${bucket}/kept`, { headers, body }))).toBe(expected);
  expect(await read('kept')).toBe('kept');
  await service.settled();
});

test('100 Continue comes for an accepted PUT, even an empty one, and not for a refused one', async () => {
  async function start(path, length) {
    const headers = await s3.sign('PUT', path);
    return openRequest(s3.endpoint, 'PUT', path, {
      ...headers,
      expect: '100-continue',
      'content-length': length,
    });
  }
  using empty = await start(`/${bucket}/empty`, 0);
  await eventually(() => expect(empty.received()).toMatch(/^HTTP\/1.1 100 Continue\r\n\r\nHTTP\/1.1 200/));
  using accepted = await start(`/${bucket}/continued`, 2);
  await eventually(() => expect(accepted.received()).toBe('HTTP/1.1 100 Continue\r\n\r\n'));
  accepted.socket.write('ok');
  await eventually(() => expect(accepted.received()).toContain('HTTP/1.1 200'));
  using refused = await start('/no-such-bucket/key', 2);
  await eventually(() =>
    expect(refused.received()).toMatch(/^HTTP\/1.1 404.*connection: close.*NoSuchBucket/is),
  );
});

test('metadata comes back byte for byte, and text that no header can hold is refused', async () => {
  const path = `/${bucket}/metadata`;
  const headers = await s3.sign('PUT', path, {
    headers: { 'x-amz-meta-name': 'é 日本', 'content-length': '0' },
  });
  using put = await openRequest(s3.endpoint, 'PUT', path, headers);
  await eventually(() => expect(put.received()).toContain('HTTP/1.1 200'));
  for (const method of ['GET', 'HEAD']) {
    using get = await openRequest(s3.endpoint, method, path, await s3.sign(method, path));
    await eventually(() =>
      expect(Buffer.from(get.received(), 'latin1').toString()).toContain('x-amz-meta-name: é 日本\r\n'),
    );
  }
  expect(await outcome(s3.send('PUT', `${path}?x-amz-meta-a=b%0D%0Ac`, { body: 'x' }))).toBe(
    '400 InvalidArgument',
  );
  expect(await outcome(s3.send('GET', `${path}?response-expires=b%0Ac`))).toBe('400 InvalidArgument');
});

test('a document that could run scripts is served in a sandbox', async () => {
  const policyFor = async (type) =>
    (await s3.send('GET', `/${bucket}/kept?response-content-type=${encodeURIComponent(type)}`)).headers[
      'content-security-policy'
    ];
  for (const type of ['text/html', 'image/svg+xml', 'image/png;a=b,text/html'])
    expect(await policyFor(type)).toBe('sandbox');
  expect(await policyFor('application/pdf')).toBeUndefined();
});

test('requests are counted in the metrics', async () => {
  expect(await (await service.admin.send('GET', '/metrics')).text()).toContain(
    '{route="s3",method="PUT",status="200"}',
  );
});

test('the manual names every supported call', () => {
  const manual = readFileSync(new URL('../../docs/s3-api.md', import.meta.url), 'utf8');
  expect(OPERATION_NAMES.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});
