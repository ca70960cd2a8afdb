// Seeded property tests of everything that reads an S3 request before it is trusted.
import { expect, test } from 'bun:test';
import fc from 'fast-check';
import { CHECKSUM_ALGORITHMS, createHasher } from '../../src/features/s3/protocol/checksums.ts';
import { decodeChunked } from '../../src/features/s3/protocol/chunked.ts';
import { S3Error } from '../../src/features/s3/protocol/errors.ts';
import { checkPostPolicy, parsePostPolicy } from '../../src/features/s3/protocol/post-policy.ts';
import { encodeKey, parseRequest, uriEncode } from '../../src/features/s3/protocol/request.ts';
import { MAX_XML_DEPTH, MAX_XML_ELEMENTS, parseXml, renderXml } from '../../src/features/s3/protocol/xml.ts';
import { readSignature } from '../../src/features/s3/signatures/index.ts';
import { createSigner } from '../support/s3-api.ts';

const RUNS = { seed: 20_060_301, numRuns: 150 };
const KEY = { accessKey: 'ACCESS', secret: 'secret' };
const text = fc
  .oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }))
  .filter((value) => !/[\0\ufffe\uffff]/.test(value));
const cuts = fc.array(fc.nat(400), { maxLength: 8 });

/** The S3 code with which `work` fails. Any other error is a bug, and is thrown. */
async function refusal(work) {
  try {
    await work();
  } catch (error) {
    if (error instanceof S3Error) return error.s3Code;
    throw error;
  }
}

async function* inPieces(bytes, positions) {
  const ends = [...positions.toSorted((left, right) => left - right), Number.POSITIVE_INFINITY];
  for (const [index, end] of ends.entries()) yield bytes.subarray(ends[index - 1] ?? 0, end);
}

const frame = (chunks, trailer = '') =>
  Buffer.concat([
    ...chunks.flatMap((chunk) => [
      Buffer.from(`${chunk.length.toString(16)}\r\n`),
      chunk,
      Buffer.from('\r\n'),
    ]),
    Buffer.from(`0\r\n${trailer}\r\n`),
  ]);
const decode = async (source, options) =>
  Buffer.concat(await Array.fromAsync(decodeChunked(source, options)));
const chunkLists = fc.array(fc.uint8Array({ minLength: 1, maxLength: 60 }), { maxLength: 6 });

test('an aws-chunked body gives its data and trailer, wherever the network cuts it', () =>
  fc.assert(
    fc.asyncProperty(chunkLists, cuts, async (chunks, positions) => {
      const [data, trailers] = [Buffer.concat(chunks), new Map()];
      const source = inPieces(frame(chunks, 'X-Name: value\r\n'), positions);
      expect(await decode(source, { size: data.length, trailers })).toEqual(data);
      expect([...trailers]).toEqual([['x-name', 'value']]);
    }),
    RUNS,
  ));

test('an aws-chunked body that is cut before its last chunk is refused', () =>
  fc.assert(
    fc.asyncProperty(chunkLists, fc.nat(), async (chunks, position) => {
      const whole = frame(chunks);
      const short = whole.subarray(0, position % (whole.length - 4));
      expect(await refusal(() => decode(inPieces(short, []), {}))).toBe('IncompleteBody');
    }),
    RUNS,
  ));

test('a damaged aws-chunked body is refused, or has the size that was stated', () =>
  fc.assert(
    fc.asyncProperty(chunkLists, fc.nat(), fc.nat(255), cuts, async (chunks, position, byte, positions) => {
      const [damaged, size] = [frame(chunks), Buffer.concat(chunks).length];
      damaged[position % damaged.length] = byte;
      await refusal(async () =>
        expect(await decode(inPieces(damaged, positions), { size })).toHaveLength(size),
      );
    }),
    RUNS,
  ));

test('endless framing is refused early', async () => {
  async function* endless(start, repeated) {
    yield Buffer.from(start);
    for (;;) yield Buffer.from(repeated);
  }
  expect(await refusal(() => decode(endless('', '1'), {}))).toBe('IncompleteBody');
  expect(await refusal(() => decode(endless('0\r\n', 'a:b\r\n'), { trailers: new Map() }))).toBe(
    'MalformedTrailerError',
  );
});

test('any key survives being written as XML and read again', () =>
  fc.assert(
    fc.asyncProperty(text, async (key) => {
      const root = await parseXml(Buffer.from(renderXml('Delete', { Key: key })), 'Delete');
      expect(root.children[0].text).toBe(key);
    }),
    RUNS,
  ));

test('random markup is read or refused as MalformedXML', () => {
  const token = fc.constantFrom(
    '<a>',
    '</a>',
    '<b/>',
    '<',
    '>',
    '&',
    '&amp;',
    '&#',
    ';',
    '<![CDATA[',
    ']]>',
    '<!--',
    '<?',
    'x',
    '"',
  );
  return fc.assert(
    fc.asyncProperty(fc.array(token), async (tokens) => {
      const code = await refusal(() => parseXml(Buffer.from(`<a>${tokens.join('')}</a>`), 'a'));
      expect([undefined, 'MalformedXML']).toContain(code);
    }),
    RUNS,
  );
});

test.each([
  ['no root', ''],
  ['another root', '<b/>'],
  ['two roots', '<a/><a/>'],
  ['an open element', '<a><b></a>'],
  ['an entity of its own', '<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>'],
  ['too many levels', '<a>'.repeat(MAX_XML_DEPTH + 1) + '</a>'.repeat(MAX_XML_DEPTH + 1)],
  ['too many elements', `<a>${'<b/>'.repeat(MAX_XML_ELEMENTS)}</a>`],
])('XML with %s is refused', async (_, xml) => {
  expect(await refusal(() => parseXml(Buffer.from(xml), 'a'))).toBe('MalformedXML');
});

async function signedRequest(key, value, region) {
  const path = `/bucket/${encodeKey(key)}`;
  const unsigned = { host: 'localhost', 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD', 'x-amz-meta-a': 'b  c' };
  const { headers } = await createSigner(KEY, region).sign({
    method: 'GET',
    path,
    query: { a: value, 'a-b': '' },
    headers: unsigned,
  });
  return {
    method: 'GET',
    url: `${path}?a-b&a=${uriEncode(value)}`,
    rawHeaders: Object.entries(headers).flat(),
  };
}
const verify = (request, secret = KEY.secret) =>
  refusal(() => readSignature(parseRequest(request, 'localhost')).verify(secret));

test("Amazon's signature of any key, query and region is accepted, and holds for nothing else", () =>
  fc.assert(
    fc.asyncProperty(text, text, fc.stringMatching(/^[\w-]{1,20}$/), async (key, value, region) => {
      const request = await signedRequest(key, value, region);
      expect(parseRequest(request, 'localhost').key).toBe(key);
      expect(await verify(request)).toBeUndefined();
      expect(await verify(request, 'another')).toBe('SignatureDoesNotMatch');
      for (const change of [
        { method: 'PUT' },
        { url: `${request.url}x` },
        { url: request.url.replace('?', '/?') },
      ])
        expect(await verify({ ...request, ...change })).toBe('SignatureDoesNotMatch');
    }),
    { ...RUNS, numRuns: 60 },
  ));

test('a damaged Authorization header or presigned query is refused with an S3 error', async () => {
  const { rawHeaders, ...request } = await signedRequest('key', 'value');
  const header = rawHeaders.at(-1);
  const query =
    'X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Credential=A/20240101/r/s3/aws4_request&X-Amz-Date=20240101T000000Z&X-Amz-Expires=9&X-Amz-SignedHeaders=host&X-Amz-Signature=0';
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.nat(20), fc.string(), async (position, removed, added) => {
      const damage = (whole) =>
        whole.slice(0, position % whole.length) + added + whole.slice((position % whole.length) + removed);
      for (const authorization of [header, 'AWS ACCESS:c2ln'].map(damage))
        expect(
          await verify({ ...request, rawHeaders: rawHeaders.with(-1, authorization) }, 'another'),
        ).toBeString();
      for (const search of [query, 'AWSAccessKeyId=A&Expires=99999999999&Signature=c2ln'].map(damage))
        expect(await verify({ url: `/b/k?${search}`, rawHeaders: ['host', 'localhost'] })).toBeString();
    }),
    RUNS,
  );
});

test('a random policy never lets in a field that it does not name', () => {
  const condition = fc.oneof(
    fc.jsonValue(),
    fc.tuple(
      fc.constantFrom('eq', 'starts-with', 'content-length-range'),
      fc.constantFrom('$key', 0),
      fc.jsonValue(),
    ),
  );
  return fc.assert(
    fc.asyncProperty(fc.array(condition, { maxLength: 3 }), async (conditions) => {
      const policy = Buffer.from(JSON.stringify({ expiration: '2999-01-01T00:00:00Z', conditions })).toString(
        'base64',
      );
      const code = await refusal(() =>
        checkPostPolicy(parsePostPolicy(policy), new Map([['x-amz-meta-extra', '1']])),
      );
      expect(['InvalidPolicyDocument', 'AccessDenied']).toContain(code);
    }),
    RUNS,
  );
});

test('each checksum has its published check value, however the bytes are cut', async () => {
  const CHECK_VALUES = {
    CRC32: 'cbf43926',
    CRC32C: 'e3069283',
    CRC64NVME: 'ae8b14860a799888',
    SHA1: 'f7c3bc1d808e04732adf679965ccc34ca7ae3441',
    SHA256: '15e2b0d3c33891ebb0f1ef609ec419420c20e320ce94c65fbc8c3312448eb225',
  };
  for (const algorithm of CHECKSUM_ALGORITHMS)
    for (let cut = 0; cut <= 9; cut++) {
      const hasher = createHasher(algorithm);
      for await (const piece of inPieces(Buffer.from('123456789'), [cut])) hasher.update(piece);
      expect(Buffer.from(hasher.digest(), 'base64').toString('hex')).toBe(CHECK_VALUES[algorithm]);
    }
});
