import { afterAll, beforeAll, describe, expect, test } from 'bun:test';
import { dirname, join } from 'node:path';
import { drop, pickedFile, throttleOf, useBrowser, withControls } from '../support/browser.ts';
import { photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { readBlocks } from '../support/tutorials.ts';
import { eventually } from '../support/wait.ts';

const root = join(import.meta.dir, '../..');
const APP = `
  import { StrictMode } from 'react';
  import { Image } from 'stowage/react';
  import { Photos } from './Photos.jsx';
  export const App = ({ cover }) => <StrictMode><Image image={cover} alt="Cover" /><Photos /></StrictMode>;`;
const ENTRIES = {
  bun: `
    import { renderToString } from 'react-dom/server';
    import { App } from './App.jsx';
    export { version } from 'react';
    export const render = (props) => renderToString(<App {...props} />);`,
  browser: `
    import { hydrateRoot } from 'react-dom/client';
    import { App } from './App.jsx';
    hydrateRoot(document.querySelector('main'), <App {...window.props} />);`,
};

/** Bundles the manual's example with the built package and a development build of React, which reports mistakes. */
async function bundleExample(version, url) {
  const folder = scratchFolder();
  const [example] = await readBlocks('react.md');
  await Bun.write(join(folder, 'Photos.jsx'), example.code.replace('https://files.example', url));
  await Bun.write(join(folder, 'App.jsx'), APP);
  const suffix = version === 18 ? '-18' : '';
  const packages = {
    name: 'packages',
    setup(build) {
      build.onResolve({ filter: /^stowage\// }, ({ path }) => ({
        path: join(root, 'dist', path.split('/')[1], 'index.js'),
      }));
      build.onResolve({ filter: /^react(-dom)?(\/|$)/ }, ({ path }) => ({
        path: Bun.resolveSync(path.replace(/^[^/]+/, `$&${suffix}`), root),
      }));
    },
  };
  for (const [target, code] of Object.entries(ENTRIES)) {
    const entry = join(folder, `${target}.jsx`);
    await Bun.write(entry, code);
    const define = { 'process.env.NODE_ENV': '"development"' };
    await Bun.build({ entrypoints: [entry], outdir: folder, target, define, plugins: [packages] });
  }
  return { server: await import(join(folder, 'bun.js')), script: Bun.file(join(folder, 'browser.js')) };
}

describe.skipIf(lacks('browser'))('stowage/react', () => {
  const service = useService(SQLITE_LOCAL, { ALLOWED_ORIGINS: '*' });
  const browser = useBrowser();

  describe.each([18, 19])('in React %i', (version) => {
    const folder = `react-${version}/`;
    const storedPaths = async () =>
      (await service.admin.get(`/api/assets?path=${folder}&recursive=true&sort=name`)).items.map(({ path }) =>
        path.slice(folder.length),
      );
    let site;
    let html;
    beforeAll(async () => {
      const { server, script } = await bundleExample(version, service.url);
      expect(server.version).toStartWith(`${version}.`);
      const props = { cover: await service.admin.upload('cover.jpg', await photo(600, 400)) };
      html = `<!doctype html><link rel="icon" href="data:,"><input aria-label="Note"><main>${server.render(props)}</main>
        <script>window.props = ${JSON.stringify(props)}</script><script type="module" src="/app.js"></script>`;
      site = Bun.serve({
        hostname: '127.0.0.1',
        port: 0,
        routes: {
          '/': () => new Response(html, { headers: { 'content-type': 'text/html; charset=utf-8' } }),
          '/app.js': () => new Response(script),
          '/api/token': async () =>
            Response.json(await service.admin.create('/api/tokens', { folder, maxSize: 10 * 2 ** 20 })),
        },
      });
    });
    afterAll(() => site?.stop(true));

    async function openSite() {
      const tab = withControls(await browser.open());
      await tab.page.goto(site.url.href);
      // The placeholder is added after hydration.
      await tab.page.locator('img[style*="data:image/png"]').waitFor();
      return tab;
    }

    test('hydrates, and uploads once what is dropped, pasted or picked by keyboard', async () => {
      expect(html).toMatch(
        /<img loading="lazy" sizes="100vw" width="600" height="400".*srcset=".* 160w, .* 600w"/i,
      );
      expect(html).not.toContain('data:image/png');
      await using tab = await openSite();
      const { page } = tab;

      const dragged = await page.evaluateHandle(() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(['pasted'], 'pasted.txt'));
        return transfer;
      });
      await page.dispatchEvent('body', 'dragenter', { dataTransfer: dragged });
      await tab.see('Drop to upload');
      await page.dispatchEvent('body', 'dragleave', { dataTransfer: dragged });
      await page.getByText('Drop to upload').waitFor({ state: 'detached' });

      const dropped = join(scratchFolder(), 'trip/day 1/dropped.jpg');
      await Bun.write(dropped, await photo(90, 60));
      await Bun.write(join(dirname(dropped), '.DS_Store'), 'litter');
      await drop(page, [join(dropped, '../..')]);
      await page.getByAltText('dropped.jpg').waitFor();

      await dragged.evaluate((clipboardData) => {
        const paste = (target) =>
          target.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
        paste(document.body);
        // A field takes the text that comes with a file, so this uploads nothing.
        clipboardData.setData('text/plain', 'words');
        paste(document.querySelector('input'));
      });
      await tab.see('pasted.txt: done');

      const chooser = page.waitForEvent('filechooser');
      await page.getByRole('button', { name: 'Choose files' }).press('Enter');
      await (await chooser).setFiles(pickedFile('picked.txt', 'picked'));
      await tab.see('picked.txt: done');

      expect(await storedPaths()).toEqual([
        'photos/trip/day 1/dropped.jpg',
        'photos/pasted.txt',
        'photos/picked.txt',
      ]);
      expect(tab.errors).toEqual([]);
    });

    test('shows progress, and can pause, cancel and retry, but not send what is refused', async () => {
      await using tab = await openSite();
      const { page } = tab;
      const pick = async (name, size) => {
        const path = join(scratchFolder(), name);
        await Bun.write(path, Buffer.alloc(size, name));
        await page.locator('input[type=file]').setInputFiles(path);
      };
      const throttle = await throttleOf(tab);
      await throttle(500_000);
      await pick('large.txt', 8.5 * 2 ** 20);
      await eventually(async () =>
        expect(Number(await page.getByRole('progressbar').getAttribute('value'))).toBeGreaterThan(0),
      );
      await tab.press('Pause');
      await tab.see('large.txt: paused');
      await tab.press('Cancel');
      await tab.see('large.txt: cancelled');
      expect(await storedPaths()).not.toContain('photos/large.txt');

      await throttle(-1);
      const denial = { code: 'forbidden', detail: 'Not now.' };
      await page.route(`${service.url}/api/**`, (route) => route.fulfill({ status: 403, json: denial }));
      await tab.press('Retry');
      await tab.see('large.txt: failed Not now.');
      await page.unrouteAll();
      await tab.press('Retry');
      await tab.see('large.txt: done');
      expect(await storedPaths()).toContain('photos/large.txt');

      await pick('huge.txt', 11 * 2 ** 20);
      await tab.see(/huge.txt: refused .*10 MiB/);
      expect(await page.getByRole('button', { name: 'Retry' }).count()).toBe(0);
    });
  });
});
