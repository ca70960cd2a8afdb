import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { useBrowser } from '../support/browser.ts';
import { createSigner, newS3Bucket, useS3Api } from '../support/s3-api.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

const SIZE = 6 * 2 ** 20;

/** What an app's own server does for Uppy: it presigns each request. */
async function presign(s3, bucket, { method, key, uploadId, partNumber }) {
  const path = `/${bucket}/${encodeURIComponent(key)}`;
  const { query } = await createSigner(s3).presign(
    {
      method,
      path,
      query: uploadId ? { uploadId, ...(partNumber && { partNumber: String(partNumber) }) } : { uploads: '' },
      headers: { host: new URL(s3.endpoint).host, 'X-Amz-Content-Sha256': 'UNSIGNED-PAYLOAD' },
    },
    { expiresIn: 600 },
  );
  return { url: `${s3.endpoint}${path}?${new URLSearchParams(query)}` };
}

onStacks(
  "Uppy's S3 plugin",
  (stack) => {
    const service = useS3Api(stack);
    const browser = useBrowser();

    test('uploads in parts from a page of another origin', async () => {
      const { s3 } = service;
      const Bucket = await newS3Bucket(s3);
      const { outputs } = await Bun.build({ entrypoints: [join(import.meta.dir, 'uppy-s3-page.ts')] });
      const routes = {
        '/': new Response('<link rel="icon" href="data:,"><script type="module" src="/uppy.js"></script>', {
          headers: { 'content-type': 'text/html' },
        }),
        '/uppy.js': new Response(await outputs[0].text(), { headers: { 'content-type': 'text/javascript' } }),
        '/sign': async (request) => Response.json(await presign(s3, Bucket, await request.json())),
      };
      await using site = Bun.serve({ hostname: '127.0.0.1', port: 0, routes });
      const rule = {
        AllowedOrigins: [site.url.origin],
        AllowedMethods: ['GET', 'PUT', 'POST', 'DELETE'],
        AllowedHeaders: ['*'],
        ExposeHeaders: ['ETag'],
      };
      await s3.sdk.putBucketCors({ Bucket, CORSConfiguration: { CORSRules: [rule] } });

      await using tab = await browser.open();
      await tab.page.goto(site.url.href);
      expect(await tab.page.evaluate((size) => window.uploadWithUppy(size), SIZE)).toEqual([]);
      expect(tab.errors).toEqual([]);
      const object = await s3.sdk.getObject({ Bucket, Key: 'my film é.bin' });
      expect(object.ETag).toEndWith('-2"');
      expect(object.ContentType).toBe('application/x-film');
      const sent = new Uint8Array(SIZE).map((_, index) => index % 251);
      expect(Buffer.compare(await object.Body.transformToByteArray(), sent)).toBe(0);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser', 's3Clients'] },
);
