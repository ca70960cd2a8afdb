import { expect, test } from 'bun:test';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import sharp from 'sharp';
import { build } from 'vite';
import { drop, expectUsable, useBrowser } from '../support/browser.ts';
import { freePort } from '../support/servers.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const root = join(import.meta.dir, '../..');
const buffer = await sharp({ create: { width: 900, height: 600, channels: 3, background: 'teal' } })
  .jpeg()
  .toBuffer();
const isShown = (image) =>
  eventually(async () => expect(await image.evaluate((element) => element.naturalWidth)).toBeGreaterThan(0));

onStacks(
  "another app's page",
  (stack) => {
    const service = useService(stack, { ALLOWED_ORIGINS: '*' });
    const browser = useBrowser();

    test('in the example uploads straight from the browser, and attaches the file to its own record', async () => {
      const { clientId: CLIENT_ID, clientSecret: CLIENT_SECRET } = await service.admin.create('/api/apps', {
        name: 'Repairs',
      });
      const PORT = String(freePort());
      await using _example = Bun.spawn(
        [Bun.which('node') ?? process.execPath, join(root, 'examples/repairs/server.js')],
        {
          env: { PATH: process.env.PATH, STOWAGE_URL: service.url, CLIENT_ID, CLIENT_SECRET, PORT },
        },
      );
      await using tab = await browser.open();
      const { page } = tab;
      await eventually(() => fetch(`http://127.0.0.1:${PORT}/`));
      await page.goto(`http://127.0.0.1:${PORT}/`, { waitUntil: 'networkidle' });
      await page.getByLabel('What is broken?').fill('<b>The handle</b>');
      await page.getByLabel('Photo').setInputFiles({ name: 'mug.jpg', mimeType: 'image/jpeg', buffer });
      const sent = page.waitForRequest(`${service.url}/api/uploads?*`);
      await page.getByRole('button', { name: 'Send' }).click();
      await sent;
      await isShown(page.getByAltText('<b>The handle</b>'));
      const [asset] = await service.admin.assets();
      expect([
        asset.expiresAt,
        (await service.admin.get(`/api/assets/${asset.id}/uses`)).items[0].name,
      ]).toEqual([null, expect.stringMatching(/^repair\//)]);
      expect(
        (
          await fetch(`http://127.0.0.1:${PORT}/repairs`, {
            method: 'POST',
            body: JSON.stringify({ problem: 'p', assetId: asset.id }),
          })
        ).status,
      ).toBe(403);
      expect(tab.errors).toEqual([]);
    });

    test("is built from stowage/svelte, as the manual's example has it", async () => {
      const person = await service.person();
      const folder = scratchFolder();
      mkdirSync(join(folder, 'node_modules'));
      symlinkSync(root, join(folder, 'node_modules/stowage'));
      symlinkSync(join(root, 'node_modules/svelte'), join(folder, 'node_modules/svelte'));
      await Bun.write(
        join(folder, 'Page.svelte'),
        /```svelte\n(.*?)```/s.exec(await Bun.file(join(root, 'docs/client.md')).text())[1],
      );
      const props = JSON.stringify({ url: service.url, token: person.key });
      const script = `import { mount } from 'svelte'; import Page from './Page.svelte'; mount(Page, { target: document.body, props: ${props} });`;
      await Bun.write(
        join(folder, 'index.html'),
        `<link rel="icon" href="data:,"><script type="module">${script}</script>`,
      );
      await build({ root: folder, configFile: false, logLevel: 'error', plugins: [svelte()] });
      using site = Bun.serve({
        hostname: '127.0.0.1',
        port: 0,
        fetch: ({ url }) =>
          new Response(Bun.file(join(folder, 'dist', new URL(url).pathname.replace(/^\/$/, 'index.html')))),
      });
      await using tab = await browser.open();
      await tab.page.goto(site.url.href);
      await tab.page
        .locator('input[type=file]')
        .setInputFiles({ name: 'picked.jpg', mimeType: 'image/jpeg', buffer });
      await isShown(tab.page.getByAltText('picked.jpg').first());
      await Bun.write(join(folder, 'dropped.txt'), 'a');
      await drop(tab.page, [join(folder, 'dropped.txt')]);
      await tab.page.getByText('txt').waitFor();
      expect(tab.errors).toEqual([]);
    });

    test('can read the API reference, which needs no script and no other host', async () => {
      await using tab = await browser.open();
      const { page } = tab;
      const origins = new Set();
      page.on('request', (request) => origins.add(new URL(request.url()).origin));
      await page.goto(`${service.url}/api/docs`);
      await page.getByText('Begin a direct upload').click();
      await page.locator('#postUploadsPresign').getByText('sha256?').first().waitFor();
      await page.getByLabel('Search routes').fill('move folder');
      await page.keyboard.press('Enter');
      await page.getByText('curl -X POST "$URL/api/folders/move"').waitFor({ state: 'attached' });
      expect([[...origins], await page.locator('script').count(), tab.errors]).toEqual([
        [service.url],
        0,
        [],
      ]);
      await expectUsable(page, 'api-docs');
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
