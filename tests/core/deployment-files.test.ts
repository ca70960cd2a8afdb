// Cheap checks that the deployment files agree with the code. deploy/check-image.sh builds and runs the image.
import { expect, test } from 'bun:test';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';
import { createProgram } from '../../src/cli.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { lacks } from '../support/needs.ts';
import { freePort } from '../support/ports.ts';
import { scratchFolder } from '../support/stacks.ts';

const read = (path) => readFileSync(path, 'utf8');
const dockerfile = read('Dockerfile');
const unit = read('deploy/stowage.service');
const compose = Bun.YAML.parse(read('compose.yaml')).services.stowage;
const ignoreRules = read('.dockerignore').match(/^[^#\s].*/gm);

/** As Docker decides it: the last rule that matches the path, or a folder above it, wins. */
function reachesBuild(path) {
  const ancestors = path.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));
  const matches = (rule) =>
    ancestors.some((ancestor) => new Bun.Glob(rule.replace(/^!/, '')).match(ancestor));
  return ignoreRules.findLast(matches).startsWith('!');
}

test('no secret or data reaches a build, and every source does', () => {
  const secrets = [
    '.env',
    '.env.local',
    'storage/secret',
    'storage/blobs/a/b',
    'any.db',
    'stores.yml',
    '.git/config',
  ];
  expect([...secrets, 'src/.env', 'src/storage/blobs/a/b', 'bin/a.sqlite-wal'].filter(reachesBuild)).toEqual(
    [],
  );
  const sources = [...new Bun.Glob('{src,bin,migrations,scripts}/**').scanSync()];
  const workspaces = manifest.workspaces.map((folder) => `${folder}/package.json`);
  const buildFiles = manifest.files.filter((path) => /^[^!].*\.(ts|js|json|toml)$/.test(path));
  expect([...sources, ...workspaces, ...buildFiles].filter((path) => !reachesBuild(path))).toEqual([]);
  expect(ignoreRules.filter((rule) => rule.startsWith('!') && !existsSync(rule.slice(1)))).toEqual([]);
});

test('the image and the unit run a command that exists', () => {
  const commands = createProgram({}).commands.map((command) => command.name());
  expect(commands).toContain(JSON.parse(/^CMD (.*)/m.exec(dockerfile)[1])[0]);
  expect(commands).toContain(/^ExecStart=\S+\/\.bin\/stowage (\w+)/m.exec(unit)[1]);
  expect(dockerfile).toContain(`/opt/stowage/${manifest.bin.stowage} /usr/local/bin/stowage`);
});

test('with no edits, Compose publishes the address that links lead to, and keeps the data in its volume', () => {
  const withDefaults = (text) => text.replace(/\$\{\w+:-(.*?)\}/g, '$1');
  const fromImage = /^ENV (.*)/m
    .exec(dockerfile)[1]
    .split(' ')
    .map((pair) => pair.split('='));
  const fromCompose = Object.entries(compose.environment).map(([name, value]) => [name, withDefaults(value)]);
  const { appUrl, host, port, home } = loadConfig(Object.fromEntries([...fromImage, ...fromCompose]));
  expect(host).toBe('0.0.0.0');
  expect(compose.ports.map(withDefaults)).toEqual([`${new URL(appUrl).host}:${port}`]);
  expect(compose.volumes).toEqual([`data:${home}`]);
  for (const [name] of fromCompose) expect(read('docs/settings.md')).toContain(`\`${name}\``);
});

test("the health check passes only on status 200 from the service's port", async () => {
  const statuses = [200, 503];
  using server = Bun.serve({
    hostname: '127.0.0.1',
    port: 0,
    fetch: ({ url }) => new Response('', { status: url.endsWith('/health') ? statuses.shift() : 404 }),
  });
  const run = (PORT) =>
    Bun.spawn([process.execPath, '--no-env-file', 'deploy/healthcheck.js'], {
      env: { HOST: '0.0.0.0', PORT: String(PORT), STOWAGE_PORT: 'tcp://127.0.0.1:1' },
    }).exited;
  expect([await run(server.port), await run(server.port), await run(freePort())]).toEqual([0, 1, 1]);
});

test('the workflow runs .ci/run with the full history and may only read', () => {
  const { permissions, jobs } = Bun.YAML.parse(read('.github/workflows/ci.yml'));
  expect(permissions).toEqual({ contents: 'read' });
  expect(jobs.test.steps[0].with['fetch-depth']).toBe(0);
  expect(Bun.which(`./${jobs.test.steps.at(-1).run}`)).toEndWith('.ci/run');
});

test.skipIf(lacks('systemd'))('systemd accepts the unit, and rates its exposure below 2 of 10', () => {
  const path = join(scratchFolder(), 'stowage.service');
  // systemd checks that the program exists.
  writeFileSync(
    path,
    unit.replace(/^ExecStart=\S+/m, `ExecStart=${join(process.cwd(), manifest.bin.stowage)}`),
  );
  const verified = Bun.spawnSync(['systemd-analyze', 'verify', '--man=no', path]);
  const complaints = verified.stderr
    .toString()
    .split('\n')
    .filter((line) => line.includes('stowage'));
  expect([verified.exitCode, complaints]).toEqual([0, []]);
  expect(
    Bun.spawnSync(['systemd-analyze', 'security', '--offline=true', '--threshold=19', path]).exitCode,
  ).toBe(0);
});
