import { expect } from 'bun:test';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { download, formOf, json } from '../support/client.ts';
import { pdfOf } from '../support/documents.ts';
import { runReadmeExamples } from '../support/readme.ts';
import { freePort } from '../support/servers.ts';
import { eventually } from '../support/wait.ts';
import { checkTypes, install, installedSize, root, TYPED_CLIENT } from './machines.ts';

const MAX_INSTALLED_SIZE = 230 * 2 ** 20;
const ONE_PIXEL_BMP = Buffer.from(
  '424d3a0000000000000036000000280000000100000001000000010018000000000004000000000000000000000000000000000000000000ff00',
  'hex',
);

/** Each of these formats has a decoder in WebAssembly, whose file the installed package must find. */
export async function expectDecoders(url, key) {
  const files = {
    'page.pdf': pdfOf([[255, 0, 0]]),
    'pixel.bmp': ONE_PIXEL_BMP,
    'photo.heic': await Bun.file(join(root, 'tests/fixtures/p3-profile.heic')).bytes(),
  };
  for (const [name, bytes] of Object.entries(files)) {
    const request = {
      method: 'POST',
      headers: { authorization: `Bearer ${key}` },
      body: formOf(name, bytes),
    };
    const { variants } = await json(await fetch(`${url}/api/uploads`, request), 201);
    expect((await sharp(await download(variants.sm.url)).metadata()).format, name).toBe('webp');
  }
}

/** Starts the service, uses it as the README does, and calls `more` with its URL and an API key. */
export async function useServer(machine, cwd, { start, stowage = machine.stowage, more }) {
  const env = { ...machine.env, PORT: String(freePort()) };
  const url = `http://127.0.0.1:${env.PORT}`;
  const service = Bun.spawn(['sh', '-c', `exec ${start ?? `${stowage} serve`}`], {
    cwd,
    env,
    stdout: 'ignore',
    stderr: 'pipe',
    detached: true,
  });
  const errors = service.stderr.text();
  try {
    // A start may include a build, so this asks less often than `eventually` does by itself.
    await eventually(async () => {
      await Bun.sleep(250);
      if (service.exitCode === null) await download(`${url}/health`);
    }, 600_000);
    if (service.exitCode !== null) throw new Error(`The service did not start:\n${await errors}`);
    const key = await runReadmeExamples({ cwd, env, url, runtime: join(env.PATH, machine.runtime), stowage });
    const page = String(await download(`${url}/sign-in`));
    expect(page).toContain('type="password"');
    await download(url + /<script type="module" src="([^"]+)"/.exec(page)[1]);
    expect(existsSync(join(cwd, 'storage/stowage.sqlite'))).toBe(true);
    await more?.(url, key);
  } finally {
    if (service.exitCode === null) process.kill(-service.pid, 'SIGTERM');
    await service.exited;
  }
}

/** Installs the server package into a new project and uses it. Returns its size, for the report. */
export async function tryServerPackage(machine, spec, more) {
  const { cwd, output } = await install(machine, spec);
  expect(output).not.toContain('EBADENGINE');
  // From git, Bun builds nothing before the first run, so the types are those of the sources.
  const allowImportingTsExtensions = !existsSync(join(cwd, 'node_modules/stowage/dist'));
  await checkTypes(cwd, TYPED_CLIENT, { module: 'nodenext', allowImportingTsExtensions });
  await useServer(machine, cwd, { more });
  const size = await installedSize(cwd);
  expect(size).toBeLessThan(MAX_INSTALLED_SIZE);
  const packages = ['[a-z]*', '@*/*'].flatMap((name) => [
    ...new Bun.Glob(`node_modules/${name}/package.json`).scanSync(cwd),
  ]);
  return `${Math.round(size / 2 ** 20)} MiB, ${packages.length} packages`;
}
