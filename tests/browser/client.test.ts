import { afterAll, expect, test } from 'bun:test';
import { join } from 'node:path';
import { useBrowser } from '../support/browser.ts';
import { sha256 } from '../support/direct.ts';
import { freePort } from '../support/ports.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, SQLITE_S3 } from '../support/stacks.ts';

const SIZE = 9 * 2 ** 20;
const script = Bun.file(join(import.meta.dir, '../../dist/client/index.js'));
const html =
  '<script type="module">import * as s from "/client.js"; window.createClient = s.createClient</script>';
const respond = ({ url }) =>
  new Response(url.endsWith('.js') ? script : html, {
    headers: { 'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html' },
  });
const [allowed, refused] = [1, 2].map(() => Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: respond }));
afterAll(() => Promise.all([allowed.stop(true), refused.stop(true)]));

onStacks(
  'the client in a page of another origin',
  (stack) => {
    const service = useService(stack, { ALLOWED_ORIGINS: allowed.url.origin });
    const browser = useBrowser();
    const credentials = async () => ({
      url: service.url,
      token: (await service.admin.create('/api/tokens', { folder: 'a' })).token,
    });

    test('uploads a stream of unknown length, and a large file whether or not the store has a CORS rule', async () => {
      await using tab = await browser.open();
      await tab.page.goto(allowed.url.href);
      const hashes = await tab.page.evaluate(
        async ([options, size]) => {
          const client = window.createClient(options);
          const blob = new Blob([new Uint8Array(size).fill(7)]);
          const streamed = await client.upload(blob.stream());
          const whole = await client.upload(blob);
          const replaced = await client.contents.replace(
            (await client.upload(new Blob(['a']))).id,
            blob.stream(),
          );
          return [streamed, whole, replaced].map(({ original }) => original.sha256);
        },
        [await credentials(), SIZE],
      );
      expect(hashes).toEqual(Array(3).fill(sha256(Buffer.alloc(SIZE, 7))));
      const warnings = tab.errors.filter((text) => text.includes('stores check --set-cors'));
      expect(warnings).toHaveLength(stack === SQLITE_S3 ? 1 : 0);
    });

    if (stack === SQLITE_LOCAL)
      test('tells a refused origin from a server that is down, another server and mixed content', async () => {
        await using tab = await browser.open();
        const fail = (options, retryFor) =>
          tab.page.evaluate(
            ([options, retryFor]) =>
              window
                .createClient(options)
                .upload(new Blob(['a']), { retryFor })
                .catch(({ message, details }) => [details.reason, message]),
            [options, retryFor],
          );
        const options = await credentials();
        await tab.page.goto(refused.url.href);
        expect(await fail(options, 600)).toEqual([
          'origin_not_allowed',
          expect.stringContaining(`Add ${refused.url.origin} to its ALLOWED_ORIGINS`),
        ]);
        expect((await fail({ ...options, url: `http://127.0.0.1:${freePort()}` }, 0))[0]).toBe('unreachable');
        expect((await fail({ ...options, url: allowed.url.origin }, 0))[0]).toBe('no_cors_headers');

        // Every request is handled here, so neither of these hosts is ever contacted.
        await tab.page.route('**', async (route) => {
          const url = route.request().url();
          if (!url.startsWith('https:')) return route.abort();
          const response = respond({ url });
          return route.fulfill({
            body: await response.text(),
            contentType: response.headers.get('content-type'),
          });
        });
        await tab.page.goto('https://shop.test/');
        expect((await fail({ ...options, url: 'http://files.test' }, 600))[0]).toBe('mixed_content');
      });
  },
  { stacks: [SQLITE_LOCAL, SQLITE_S3], needs: ['browser'] },
);
