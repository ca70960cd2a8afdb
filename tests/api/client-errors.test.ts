import { expect, spyOn, test } from 'bun:test';
import { Elysia } from 'elysia';
import { connectionFailed } from '../../src/client/connection-failures.ts';
import { createClient, imageUrl, srcset } from '../../src/client/index.ts';
import { crossOrigin } from '../../src/features/_core/http/cors.ts';
import { setRequestContext } from '../../src/features/_core/http/request-context.ts';
import { freePort } from '../support/ports.ts';

const serve = (respond) => Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: respond });
const page = (status) => new Response('<html>', { status, headers: { 'content-type': 'text/html' } });
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });

test.each([
  [200, 'invalid_response', 'an HTML page'],
  [404, 'http_error', 'not from Stowage'],
  [413, 'http_error', 'client_max_body_size'],
  [502, 'http_error', 'A proxy could not reach'],
])("another server's page with status %d is named as such", async (status, code, text) => {
  using server = serve(() => page(status));
  const url = server.url.origin;
  for (const options of [{ key: 'key' }, { clientId: 'a', clientSecret: 'b' }]) {
    const error = await createClient({ url, ...options })
      .upload(new Blob(['a']), { retryFor: 0 })
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code });
    expect([error.message.includes(text), error.message.includes(url)]).toEqual([true, true]);
  }
});

test('a server that is down is named, with the cause', async () => {
  const url = `http://127.0.0.1:${freePort()}`;
  await expect(createClient({ url, key: 'key' }).usage()).rejects.toMatchObject({
    ...failure('connection_failed', `${url} failed: nothing listens`),
    details: { reason: 'refused' },
  });
});

test.each([
  ['ENOTFOUND', 'dns'],
  ['DEPTH_ZERO_SELF_SIGNED_CERT', 'tls'],
  ['ERR_SSL_WRONG_VERSION_NUMBER', 'tls'],
  ['UND_ERR_CONNECT_TIMEOUT', 'timeout'],
  ['UND_ERR_SOCKET', 'interrupted'],
  ['EHOSTUNREACH', 'unreachable'],
])("Node's %s is explained, without the URL's secrets", (code, reason) => {
  const cause = new TypeError('fetch failed', { cause: new AggregateError([{ code }]) });
  const { message, details } = connectionFailed(
    'https://user:secret@files.example/a?signature=secret',
    cause,
  );
  expect([details.reason, message.includes(code), message.includes('secret')]).toEqual([reason, true, false]);
});

test('a missing, malformed or misnamed credential is named', async () => {
  using server = serve(() => Response.json({ code: 'unauthenticated', detail: 'Sign in.' }, { status: 401 }));
  using warn = spyOn(console, 'warn').mockImplementation(() => {});
  for (const [options, code, text] of [
    [{ key: undefined }, 'unauthenticated', '"key" option is undefined'],
    [{ key: 'undefined' }, 'unauthenticated', 'the text "undefined"'],
    [{ token: () => undefined }, 'unauthenticated', '"token" option is undefined'],
    [{ token: () => ({ token: 'a' }) }, 'invalid_options', 'has the type object'],
    [{ key: 'Bearer a' }, 'invalid_options', 'has spaces'],
    [{ key: 'a\n' }, 'unauthenticated', 'Sign in.'],
    [{ apiKey: 'a' }, 'unauthenticated', 'no credentials'],
  ])
    await expect(createClient({ url: server.url.href, ...options }).usage()).rejects.toMatchObject(
      failure(code, text),
    );
  expect(warn.mock.calls).toEqual([[expect.stringContaining('apiKey')]]);
});

test('an image option that a plain URL cannot apply is refused, with what to use instead', () => {
  const url = 'https://files.example/a/full.webp';
  const image = { url, mimeType: 'image/webp', variants: {}, metadata: { width: 900, height: 600 } };
  expect(() => imageUrl(image, { w: 300, h: 200 })).toThrow(/"h".*preset.*assets\.sign/);
  expect(() => imageUrl(image, { width: 300 })).toThrow('"width"');
  expect(() => srcset(image, { fit: 'cover' })).toThrow('"fit"');
  expect(imageUrl(image, { w: 320, h: undefined })).toBe(`${url}?w=320`);
});

test.each([[[]], [['https://shop.example']]])(
  'refused origins are logged at a bounded rate, with %j allowed',
  async (allowed) => {
    const logged = [];
    const app = new Elysia().use(crossOrigin(allowed, []));
    const others = Array.from({ length: 30 }, (_, index) => `https://${index}.example`);
    for (const origin of [...allowed, others[0], ...others]) {
      const headers = { origin, 'access-control-request-method': 'POST' };
      const request = new Request('http://localhost/api/uploads', { method: 'OPTIONS', headers });
      setRequestContext(request, { log: { warn: ({ origin }) => logged.push(origin) } });
      await app.handle(request);
    }
    expect(logged).toEqual(others.slice(0, 20));
  },
);
