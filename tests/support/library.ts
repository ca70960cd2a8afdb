import { expect } from 'bun:test';
import { hydrated, withControls } from './browser.ts';
import { eventually } from './wait.ts';

/** Adds short ways to use the library page to a tab. */
export function withLibrary(tab, service) {
  const { page } = tab;
  const files = page.getByRole('list', { name: 'Library' }).getByRole('button');
  return {
    ...withControls(tab),
    files,
    file: (name) => files.filter({ has: page.getByText(name, { exact: true }) }),
    folder: (name) => page.getByRole('list', { name: 'Folders' }).getByRole('link', { name }),
    branch: (name) =>
      page.getByRole('list', { name: 'Folder tree' }).getByRole('link', { name, exact: true }),
    choose: (name) => page.getByRole('menu').getByText(name, { exact: true }).click(),
    expectCount: (count) => eventually(async () => expect(await files.count()).toBe(count)),
    expectFocus: (path) =>
      eventually(async () => expect(await page.evaluate(() => document.activeElement.title)).toBe(path)),
    async visit(query) {
      await page.goto(`${service.url}/uploads?${query}`);
      await hydrated(page);
    },
    /** Fills a field of the open dialog, and presses Enter. */
    async submit(label, text) {
      await page.getByRole('dialog').getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press('Enter');
    },
  };
}
