import { expect } from 'bun:test';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { Webhook } from 'standardwebhooks';
import { build } from 'vite';
import { download } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { BUN, checkTypes, install, installedSize, NPM, root, run, TYPED_CLIENT } from './machines.ts';

const TYPED_COMPONENTS = `${TYPED_CLIENT}
import type { ComponentProps } from 'svelte';
import loader from 'stowage/next';
import * as react from 'stowage/react';
import { Image } from 'stowage/svelte';
export const url: string = loader({ src: asset.url, width: 640 });
export const props: ComponentProps<typeof Image> = { image: asset, alt: '' };
// @ts-expect-error An image needs its alt text.
export const forSvelte: ComponentProps<typeof Image> = { image: asset };
// @ts-expect-error It is not an asset.
export const forReact: Parameters<typeof react.Image>[0] = { image: 1, alt: '' };`;

/** Runs a module in the project, and returns the JSON that it prints. */
async function runModule(machine, cwd, source) {
  await Bun.write(join(cwd, 'use.mjs'), source);
  return run(machine, cwd, [machine.runtime, 'use.mjs']).json();
}

async function expectUpload(machine, cwd, name, url, key) {
  const bytes = await photo();
  await Bun.write(join(cwd, 'photo.jpg'), bytes);
  const secret = `whsec_${btoa('the secret of a webhook')}`;
  const now = new Date();
  const headers = {
    'webhook-id': 'one',
    'webhook-timestamp': String(Math.floor(now / 1000)),
    'webhook-signature': new Webhook(secret).sign('one', now, '{"type":"ping"}'),
  };
  const { asset, event, isOneClass } = await runModule(
    machine,
    cwd,
    `import { readFileSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { createClient, StowageError, verifyWebhook } from '${name}';
    const stowage = createClient(${JSON.stringify({ url, key })});
    console.log(JSON.stringify({
      asset: await stowage.upload(readFileSync('photo.jpg'), { filename: 'photo.jpg' }),
      event: await verifyWebhook('${secret}', '{"type":"ping"}', ${JSON.stringify(headers)}),
      isOneClass: createRequire(import.meta.url)('${name}/client').StowageError === StowageError,
    }));`,
  );
  expect(Buffer.compare(await download(asset.original.url), bytes)).toBe(0);
  expect({ event, isOneClass }).toEqual({ event: { type: 'ping' }, isOneClass: true });
  return asset;
}

async function expectComponents(cwd, asset) {
  mkdirSync(join(cwd, 'node_modules/@types'));
  for (const name of ['svelte', 'react', 'react-dom', '@types/react'])
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name));
  await checkTypes(cwd, TYPED_COMPONENTS, { module: 'nodenext' });
  await checkTypes(cwd, TYPED_COMPONENTS, { module: 'preserve', moduleResolution: 'bundler' });

  const built = (name) => Bun.file(join(cwd, 'node_modules/stowage/dist', name, 'index.js')).text();
  expect(await built('react')).toStartWith("'use client'");
  for (const name of ['react', 'next']) expect(await built(name)).not.toMatch(/class \w*Error\w* extends/);

  await Bun.write(
    join(cwd, 'page.js'),
    `import { render } from 'svelte/server';
    import { Preview } from 'stowage/svelte';
    export const preview = (asset) => render(Preview, { props: { asset } }).body;`,
  );
  await build({
    root: cwd,
    configFile: false,
    logLevel: 'error',
    plugins: [svelte({ configFile: false })],
    ssr: { noExternal: ['stowage'] },
    build: { ssr: 'page.js' },
  });
  const pages = await runModule(
    NPM,
    cwd,
    `import { createElement } from 'react';
    import { renderToString } from 'react-dom/server';
    import loader from 'stowage/next';
    import { Image } from 'stowage/react';
    import { preview } from './dist/page.js';
    const image = ${JSON.stringify(asset)};
    console.log(JSON.stringify({
      svelte: preview(image),
      react: renderToString(createElement(Image, { image, alt: '' })),
      next: loader({ src: 'https://files.example/files/abc/photo.webp', width: 640 }),
    }));`,
  );
  for (const html of [pages.svelte, pages.react]) expect(html).toMatch(/<img[^>]* srcset="http/i);
  expect(pages.next).toStartWith('https://files.example/');
}

/** Installs the client package under its own name and as `stowage`, and uses it with a running service. */
export async function tryClientPackage(tarball, url, key) {
  const { cwd, output } = await install(NPM, tarball);
  expect(output).not.toMatch(/warn/i);
  const size = await installedSize(cwd);
  expect(size).toBeLessThan(1e6);
  const asset = await expectUpload(NPM, cwd, 'stowage-client', url, key);

  const aliased = await install(NPM, `stowage@file:${tarball}`);
  await expectComponents(aliased.cwd, asset);

  const onBun = await install(BUN, `stowage@file:${tarball}`);
  await expectUpload(BUN, onBun.cwd, 'stowage', url, key);
  return `the client package takes ${Math.round(size / 1000)} kB`;
}
