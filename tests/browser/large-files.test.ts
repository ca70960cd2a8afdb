import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { drop, expectUsable, hydrated, throttleOf, useBrowser } from '../support/browser.ts';
import { sha256 } from '../support/direct.ts';
import { cli } from '../support/process.ts';
import { keysInStore, startService } from '../support/service.ts';
import { startRelay } from '../support/sockets.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, SQLITE_S3, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;

async function largeFile(size) {
  const [path, bytes] = [join(scratchFolder(), 'film.bin'), randomBytes(size)];
  await Bun.write(path, bytes);
  return { path, hash: sha256(bytes) };
}

/** A service whose file bytes pass a relay: on the way to S3 if it has that, else on the way to itself. */
async function startBehindRelay(stack) {
  const env = await newInstallation(stack);
  const relay = await startRelay(env.S3_ENDPOINT ?? `http://127.0.0.1:${env.PORT}`);
  env[env.S3_BUCKET ? 'S3_PUBLIC_ENDPOINT' : 'APP_URL'] = relay.url;
  if (env.S3_BUCKET) expect((await cli(env, ['stores', 'check', '--set-cors'])).code).toBe(0);
  const service = await startService(env);
  const stop = async () => {
    relay[Symbol.dispose]();
    await service[Symbol.asyncDispose]();
  };
  return {
    ...service,
    relay,
    admin: await service.person(),
    pageUrl: `${env.APP_URL ?? service.url}/uploads`,
    [Symbol.asyncDispose]: stop,
  };
}

const uploaded = (page) => page.getByText('1 of 1 uploaded').waitFor({ timeout: 45_000 });

onStacks(
  'a large file in the browser',
  (stack) => {
    const browser = useBrowser();

    test('recovers by itself from a dropped connection, without starting over', async () => {
      await using service = await startBehindRelay(stack);
      await using tab = await browser.openAs(service.admin, service.pageUrl);
      const { path, hash } = await largeFile(100 * MiB);
      service.relay.cutAfter(80 * MiB);
      await drop(tab.page, [path]);
      await tab.page.getByText('Trying again').waitFor();
      service.relay.mend();
      await uploaded(tab.page);
      expect(await service.admin.assets()).toMatchObject([{ original: { sha256: hash } }]);
      expect(service.relay.state.sent).toBeWithin(100 * MiB, 140 * MiB);
      expect(await service.settled()).toHaveLength(1);
    });

    test('resumes when it is dropped again after a reload, and starts again if that upload is gone', async () => {
      await using service = await startBehindRelay(stack);
      await using tab = await browser.openAs(service.admin, service.pageUrl);
      const { page } = tab;
      page.on('dialog', (dialog) => dialog.accept());
      const { path, hash } = await largeFile(48 * MiB);
      service.relay.cutAfter(44 * MiB);
      await drop(page, [path]);
      await page.getByText('Trying again').waitFor();
      const saved = await page.evaluate(() => localStorage.getItem('stowage.uploads'));
      await page.goto('about:blank');
      service.relay.mend();
      await page.goto(service.pageUrl);
      await hydrated(page);
      await drop(page, [path]);
      await uploaded(page);
      const [asset] = await service.admin.assets();
      expect(asset.original.sha256).toBe(hash);
      expect(service.relay.state.sent).toBeWithin(48 * MiB, 85 * MiB);

      await service.admin.delete(`/api/assets/${asset.id}?permanent=true`);
      await page.evaluate((stale) => localStorage.setItem('stowage.uploads', stale), saved);
      await drop(page, [path]);
      await page.getByText('2 of 2 uploaded').waitFor({ timeout: 45_000 });
      expect(await service.admin.assets()).toMatchObject([{ original: { sha256: hash } }]);
    });

    test('shows speed and time left, pauses and resumes, and leaves nothing when cancelled', async () => {
      await using service = await startBehindRelay(stack);
      await using tab = await browser.openAs(service.admin, service.pageUrl);
      const { page } = tab;
      const throttle = await throttleOf(tab);
      const { path, hash } = await largeFile(26 * MiB);
      await throttle(2 * MiB);
      await drop(page, [path]);
      await page.getByText(/MB\/s · \d+ s left/).waitFor();
      await expectUsable(page, 'upload-progress');
      await page.getByRole('button', { name: 'Cancel film.bin' }).click();
      await eventually(async () =>
        expect(await service.db.selectFrom('directUploads').select('id').execute()).toEqual([]),
      );
      await service.app.maintenance.sweep(900);
      expect(await service.settled()).toEqual([]);

      await page.getByRole('button', { name: 'Retry film.bin' }).click();
      await page.getByText(/s left/).waitFor();
      await page.getByRole('button', { name: 'Pause film.bin' }).click();
      await page.getByText('Paused at').waitFor();
      await throttle(-1);
      expect(await service.admin.assets()).toEqual([]);
      await page.getByRole('button', { name: 'Resume film.bin' }).click();
      await uploaded(page);
      expect(await service.admin.assets()).toMatchObject([{ original: { sha256: hash } }]);
      expect(tab.errors).toEqual([]);
    });

    test('goes in by Uppy from a page of another origin', async () => {
      const script = await (
        await Bun.build({ entrypoints: [join(import.meta.dir, 'uppy-page.ts')] })
      ).outputs[0].text();
      const html = new Response('<input type="file"><script type="module" src="/uppy.js"></script>', {
        headers: { 'content-type': 'text/html' },
      });
      const routes = {
        '/': html,
        '/uppy.js': new Response(script, { headers: { 'content-type': 'text/javascript' } }),
      };
      await using site = Bun.serve({ hostname: '127.0.0.1', port: 0, routes });
      await using service = await startService(
        await newInstallation(stack, { ALLOWED_ORIGINS: site.url.origin }),
      );
      const admin = await service.person();
      await using tab = await browser.open();
      const { path, hash } = await largeFile(450_000);
      await tab.page.goto(site.url.href);
      await tab.page.setInputFiles('input', path);
      const { assetId, error } = await tab.page.evaluate(
        (args) => window.uploadWithUppy(...args),
        [`${service.url}/api/uploads/tus`, admin.headers],
      );
      expect(error).toBeUndefined();
      expect(await admin.get(`/api/assets/${assetId}`)).toMatchObject({
        path: 'film.bin',
        original: { sha256: hash },
      });
    });
  },
  { stacks: [SQLITE_LOCAL, SQLITE_S3], needs: ['browser'] },
);

onStacks(
  'a large file for a bucket without a CORS rule',
  (stack) => {
    const browser = useBrowser();
    test('goes through the service instead', async () => {
      await using service = await startService(await newInstallation(stack));
      const admin = await service.person();
      await using tab = await browser.openAs(admin, `${service.url}/uploads`);
      const { path, hash } = await largeFile(9 * MiB);
      await drop(tab.page, [path]);
      await uploaded(tab.page);
      expect(await admin.assets()).toMatchObject([{ original: { sha256: hash } }]);
      await eventually(async () => expect(await keysInStore(service.env)).toHaveLength(1));
    });
  },
  { stacks: [SQLITE_S3], needs: ['browser'] },
);
