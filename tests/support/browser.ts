import { afterAll, beforeAll, expect } from 'bun:test';
import { join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { PASSWORD } from './client.ts';
import { chromiumPath } from './needs.ts';

const UNWANTED_FEATURES = [
  // Chromium renders its own address bar and toolbar as web pages, which takes more time than the pages under test.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'InitialWebUI',
  'WebUIReloadButton',
  'PreloadTopChromeWebUI',
  // This list replaces Playwright's, so it repeats those that would use the network or delay a page.
  'AimEnabled',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'ThirdPartyStoragePartitioning',
];
const QUIET = [
  `--disable-features=${UNWANTED_FEATURES}`,
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  // Without a graphics card, Chromium would emulate one.
  '--disable-gpu',
  '--disable-software-rasterizer',
];
const WIDE = { width: 1280, height: 800 };

export const launchBrowser = () => chromium.launch({ executablePath: chromiumPath, args: QUIET });

export const hydrated = (page) => page.waitForSelector('html[data-hydrated]', { state: 'attached' });

/** One browser for a suite. `open()` gives a tab whose console errors are collected in `errors`. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function open(options) {
    const context = await browser.newContext({
      viewport: WIDE,
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    });
    context.setDefaultTimeout(20_000);
    const page = await context.newPage();
    const errors = [];
    page.on(
      'console',
      (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()),
    );
    page.on('pageerror', (error) => errors.push(String(error)));
    return { page, context, errors, [Symbol.asyncDispose]: () => context.close() };
  }

  async function openAs(person, url) {
    const tab = await open();
    await tab.context.request.post(new URL('/sign-in', url).href, {
      data: { email: person.email, password: PASSWORD },
      maxRedirects: 0,
    });
    await tab.page.goto(url);
    await hydrated(tab.page);
    return tab;
  }
  return { open, openAs };
}

/** Adds short ways to use a tab by what a person sees in it. `fill` fills a field of the open dialog. */
export function withControls(tab) {
  const { page } = tab;
  return {
    ...tab,
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    fill: (label, text) => page.getByRole('dialog').getByLabel(label, { exact: true }).fill(text),
    go: (name) => page.getByRole('link', { name, exact: true }).click(),
    see: (text) => page.getByText(text).first().waitFor(),
  };
}

/** A file for `setInputFiles`. */
export const pickedFile = (name, text, mimeType = 'application/octet-stream') => ({
  name,
  mimeType,
  buffer: Buffer.from(text),
});

/** Drops files from disk as a person would, through the browser's own drag machinery. Folders too. */
export async function drop(page, files, at = { x: 300, y: 300 }) {
  const session = await page.context().newCDPSession(page);
  const event = { ...at, data: { items: [], files, dragOperationsMask: 1 } };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, ...event });
}

/** Wide and light, then at 375 px and dark: no serious axe finding and no sideways scroll. SCREENSHOT_DIR keeps a picture of each. */
export async function expectUsable(page, name) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const [viewport, colorScheme] of [
    [WIDE, 'light'],
    [{ width: 375, height: 760 }, 'dark'],
  ]) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    // Every rule runs, but describing the elements that pass, and sending them here, would take most of the time.
    const violations = await page.evaluate(
      async () => (await window.axe.run({ resultTypes: ['violations'] })).violations,
    );
    if (process.env.SCREENSHOT_DIR)
      await page.screenshot({
        path: join(process.env.SCREENSHOT_DIR, `${name}-${viewport.width}.png`),
        caret: 'initial',
      });
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${name}: ${id} at ${nodes[0].html}`)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      viewport.width,
    );
  }
  await page.setViewportSize(WIDE);
  await page.emulateMedia({ colorScheme: 'light' });
}

/** Gives a function that limits a tab's upload to so many bytes a second, or with -1 frees it. */
export async function throttleOf({ context, page }) {
  const network = await context.newCDPSession(page);
  await network.send('Network.enable');
  return (uploadThroughput) =>
    network.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput,
    });
}
