import { expect, test } from 'bun:test';
import { basename, join } from 'node:path';
import Ajv from 'ajv';
import { loadBundle } from '../../src/features/_core/inertia/bundle.ts';
import { describeEvent, PHRASES } from '../../src/features/audit/sentences.ts';
import { sampleValue } from '../../src/features/reference/sample-values.ts';
import { searchRoutes } from '../../src/features/reference/search.ts';
import { plainMessage } from '../../src/shared/lib/plain-message.ts';
import { signIn } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const ROOT = join(import.meta.dir, '../..');
const SCRIPT_BUDGET = 150_000;
const sources = (pattern) => [...new Bun.Glob(pattern).scanSync(ROOT)];
const service = useService(SQLITE_LOCAL);

test("every page's first load has under 150 kB of compressed JavaScript", async () => {
  const bundle = await loadBundle();
  const pages = sources('src/features/*/pages/*.svelte');
  expect(pages.length).toBeGreaterThan(20);
  for (const path of pages) {
    const name = basename(path, '.svelte');
    const tags = bundle.tags(`${path.split('/')[2]}/${name}`, false);
    const scripts = [...tags.matchAll(/"\/build\/([^"]+\.js)"/g)].map(([, file]) => file);
    expect(
      scripts.some((file) => file.includes(name)),
      path,
    ).toBe(true);
    let size = 0;
    for (const file of scripts)
      size += Bun.gzipSync(await Bun.file(join(ROOT, 'dist/browser', file)).bytes()).length;
    expect(size, path).toBeLessThan(SCRIPT_BUDGET);
  }
});

test('the settings pages show no media types, event codes or binary units', async () => {
  await service.admin.upload('a.txt', 'a'.repeat(2000));
  await service.admin.create('/api/buckets', { name: 'b', allowedTypes: ['image/svg+xml'], maxSize: 4096 });
  const session = await signIn(service.url, service.admin.email);
  for (const path of [
    '/profile',
    '/tags',
    '/status',
    ...['plans', 'buckets', 'presets', 'audit'].map((name) => `/admin/${name}`),
  ]) {
    const html = await (await session.send('GET', path)).text();
    const text = /<main.*<\/main>/s.exec(html)[0].replace(/<[^>]*>/g, ' ');
    expect(text, path).not.toMatch(/[KMG]iB|(image|application)\/|(asset|bucket)\.created/);
  }
});

test('a message loses its media types and binary units, but a quoted name keeps them', () => {
  expect(
    plainMessage('The file is image/svg+xml, and "image/2 MiB" takes only video/*, application/pdf.'),
  ).toBe('The file is SVG, and "image/2 MiB" takes only Videos, PDF.');
  expect(plainMessage('The limit of 2 MiB (2097152 bytes).')).toBe('The limit of 2 MB.');
});

test('the audit log has a sentence for every action that the source names', async () => {
  const actions = new Set();
  for (const path of sources('src/features/**/*.ts'))
    for (const [, action] of (await Bun.file(join(ROOT, path)).text()).matchAll(
      /(?:action: |assetEntry\(|change\(actor, )'([a-z]+\.[a-z_]+)'/g,
    ))
      actions.add(action);
  expect(actions.size).toBeGreaterThan(20);
  expect([...actions].filter((action) => !PHRASES[action])).toEqual([]);
  expect(
    describeEvent({ action: 'asset.updated', details: { changed: ['path', 'alt'], previousPath: '5%.jpg' } }),
  ).toEqual({
    before: 'changed the name or folder and alt text of ',
    after: '. It was 5%.jpg.',
  });
});

test("every route has an example, whose JSON fits the route's schemas", async () => {
  const document = await service.stranger.get('/api/openapi.json');
  const ajv = new Ajv({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    code: { optimize: false },
  });
  ajv.addSchema({ components: document.components }, 'api');
  const routes = searchRoutes(document, '');
  expect(routes.length).toBe(service.routes.filter(({ summary }) => summary).length);
  for (const { example, path, requestBody, responses } of routes) {
    expect(example.request).toMatch(/^curl .*"\$URL\//);
    for (const [use, described] of [
      ['request', requestBody],
      ['response', Object.values(responses)[0]],
    ]) {
      const schema = described?.content?.['application/json']?.schema;
      if (!schema) continue;
      ajv.validate(
        JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/')),
        sampleValue(document, schema, use),
      );
      expect(ajv.errors, `${use} of ${path}`).toBeNull();
    }
  }
});

test('the reference is searched by words of a path, a summary or a field', async () => {
  const search = async (q) =>
    (await service.stranger.send('GET', `/api/docs?${new URLSearchParams({ q })}`)).text();
  const found = await search('PATCH isShared');
  expect([...found.matchAll(/<details id="(\w+)"/g)].map(([, id]) => id)).toEqual(['patchBucketsByName']);
  expect(found).toContain('curl -X PATCH "$URL/api/buckets/$NAME"');
  expect(await search('<b>nothing')).toContain('No route matches');
});
