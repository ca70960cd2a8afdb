import { expect, test } from 'bun:test';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runReadmeExamples } from '../support/readme.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const root = join(import.meta.dir, '../..');
const listFiles = (pattern) => [...new Bun.Glob(pattern).scanSync(root)];

test.skipIf(!Bun.which('curl'))("the README's examples work as they are printed", async () => {
  await using service = await startService(await newInstallation(SQLITE_LOCAL));
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/stowage'));
  const runtime = Bun.which('node') ?? process.execPath;
  const stowage = `${runtime} node_modules/stowage/bin/stowage.js`;
  expect(
    await runReadmeExamples({
      cwd,
      env: { ...service.env, PATH: process.env.PATH },
      url: service.url,
      runtime,
      stowage,
    }),
  ).toStartWith('stw_');
});

test('every link in the manual leads to a file and a heading that exist', async () => {
  const broken = [];
  for (const page of ['*.md', 'docs/**/*.md', 'examples/*/*.md'].flatMap(listFiles)) {
    for (const [link, file, anchor] of (await Bun.file(join(root, page)).text()).matchAll(
      /\]\((?!https?:)([^)#]*)#?([^)]*)\)/g,
    )) {
      const path = join(root, file ? join(dirname(page), file) : page);
      const headings = anchor && existsSync(path) ? (await Bun.file(path).text()).match(/^#+ .*/gm) : [];
      const anchors = headings.map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .trim()
          .replaceAll(' ', '-'),
      );
      if (!existsSync(path) || (anchor && !anchors.includes(anchor))) broken.push(`${page}: ${link}`);
    }
  }
  expect(broken).toEqual([]);
});

test("the manual's index lists every page", async () => {
  const index = await Bun.file(join(root, 'docs/README.md')).text();
  const pages = listFiles('docs/**/*.md').map((path) => path.slice('docs/'.length));
  expect(pages.filter((page) => !index.includes(`](${page})`))).toEqual(['README.md']);
});
