import { describe, expect, test } from 'bun:test';
import { join } from 'node:path';
import { drop, expectUsable, useBrowser } from '../support/browser.ts';
import { download } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { followTutorial, readBlocks } from '../support/tutorials.ts';
import { eventually } from '../support/wait.ts';

/** Waits until an image has loaded, and returns the URL that the browser chose for it. */
const loadedUrl = (image) =>
  eventually(async () => {
    expect(await image.evaluate((element) => element.naturalWidth)).toBeGreaterThan(0);
    return new URL(await image.evaluate((element) => element.currentSrc));
  });

describe.skipIf(lacks('browser') || !Bun.which('npm') || !Bun.which('curl'))('the tutorial', () => {
  const browser = useBrowser();

  test('for the client puts an image on a page', async () => {
    await using tutorial = await followTutorial('first-image');
    await using tab = await browser.open();
    await tab.page.goto(Bun.pathToFileURL(tutorial.path('my-site/index.html')).href);
    expect((await loadedUrl(tab.page.getByAltText('My first photo'))).origin).toBe(tutorial.service.url);
    expect(tab.errors).toEqual([]);
  });

  test('for an S3 app stores a photo and resizes it', async () => {
    await using tutorial = await followTutorial('s3-app');
    expect(await shapeOf(await Bun.file(tutorial.path('s3-app/small.jpg')).bytes())).toStartWith('jpeg 320x');
  });

  test('for a catalogue exports the published product with a square photo', async () => {
    await using tutorial = await followTutorial('catalogue');
    const sheet = await Bun.file(tutorial.path('my-shop/shopify.csv')).text();
    expect(sheet).toContain('Stoneware mug');
    expect(sheet).not.toContain('Linen towel');
    expect(await shapeOf(await download(/http[^",\s]+/.exec(sheet)[0]))).toBe('webp 1200x1200');
  });

  test("for Next.js prints the example's own files", async () => {
    const files = (await readBlocks('tutorials/nextjs.md')).filter(({ file }) => file);
    expect(files).toHaveLength(6);
    for (const { file, code } of files)
      expect(code).toBe(await Bun.file(join(import.meta.dir, '../../examples/nextjs', file)).text());
  });

  test('for Next.js builds the example, which uploads a dropped photo and shows it at a width of Next.js', async () => {
    // The app's packages are links to this project's, and Turbopack follows links only below its root.
    const env = { NEXT_PRIVATE_OUTPUT_TRACE_ROOT: '/' };
    await using tutorial = await followTutorial('nextjs', { until: 'Ready in', env });
    const { service, appUrl, path } = tutorial;
    await using tab = await browser.open();
    const { page } = tab;
    const origins = new Set();
    page.on('request', (request) => origins.add(new URL(request.url()).origin));
    await page.goto(appUrl, { waitUntil: 'networkidle' });

    await Bun.write(path('beach.jpg'), await photo(900, 600));
    await Bun.write(path('trip/tower.jpg'), await photo(400, 600));
    await drop(page, [path('beach.jpg'), path('trip')]);
    await loadedUrl(page.getByAltText('tower.jpg'));
    const url = await loadedUrl(page.getByAltText('beach.jpg'));
    expect([url.origin, url.searchParams.get('w'), url.searchParams.get('q')]).toEqual([
      service.url,
      '640',
      '75',
    ]);
    expect(await shapeOf(await download(url.href))).toBe('webp 640x427');

    // Now the photos are in the server's HTML, which the browser must hydrate.
    await page.reload({ waitUntil: 'networkidle' });
    const srcset = await page.getByAltText('beach.jpg').getAttribute('srcset');
    expect(await shapeOf(await download(srcset.match(/(\S+) 3840w/)[1]))).toBe('webp 900x600');
    expect([tab.errors, [...origins].sort()]).toEqual([[], [appUrl, service.url].sort()]);

    await Bun.write(path('notes.txt'), 'No photo');
    await drop(page, [path('notes.txt')]);
    await page.getByRole('button', { name: 'Dismiss' }).waitFor();
    expect(await page.getByRole('listitem').textContent()).toContain('text/plain');
    await expectUsable(page, 'nextjs');
  });
});
