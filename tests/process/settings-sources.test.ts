import { describe, expect, test } from 'bun:test';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'bun';
import { prepareHome } from '../../src/features/_core/config/home.ts';
import { loadConfig, loadUtf16EnvFiles } from '../../src/features/_core/config/index.ts';
import { lacks } from '../support/needs.ts';
import { scratchFolder } from '../support/stacks.ts';

const ROOT = join(import.meta.dir, '../..');
const { PATH, HOME } = process.env;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const UTF16 = {
  'UTF-16 LE with a BOM': (text) => utf16(`\ufeff${text}`),
  'UTF-16 LE': utf16,
  'UTF-16 BE with a BOM': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 BE': (text) => utf16(text).swap16(),
};
const ENCODINGS = { ...UTF16, 'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`) };

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return folder;
}

/** The environment of a real Bun process in this folder, once the UTF-16 files are added. */
async function environmentIn(cwd, env = {}, flags = []) {
  const script = `import { loadUtf16EnvFiles } from ${JSON.stringify(join(ROOT, 'src/features/_core/config/env-files.ts'))};
    loadUtf16EnvFiles(process.env, process.execArgv);
    console.log(JSON.stringify(process.env));`;
  writeFileSync(join(cwd, 'print.ts'), script);
  return Bun.spawn([process.execPath, ...flags, 'print.ts'], { cwd, env: { HOME, ...env } }).stdout.json();
}

describe('the STOWAGE_ prefix', () => {
  test('is accepted for every setting', () => {
    const asked = new Set();
    for (const STORAGE_DRIVER of ['s3', 'azure']) {
      const values = { STORAGE_DRIVER, JWT_ISSUER: 'a' };
      const env = new Proxy({}, { get: (_, name) => asked.add(name) && values[name] });
      expect(() => loadConfig(env)).toThrow();
    }
    const plain = [...asked].filter((name) => !name.startsWith('STOWAGE_'));
    expect(plain).toContain('ENCRYPTION_KEY');
    expect(plain.filter((name) => !asked.has(`STOWAGE_${name}`))).toEqual([]);
  });

  test('wins over the plain name, even when empty, and is named in errors', () => {
    const app = { PORT: 'wrong', DATABASE_URL: 'mysql://app', CDN_URL: 'https://cdn.example' };
    const config = loadConfig({
      ...app,
      STOWAGE_PORT: '4000',
      STOWAGE_DATABASE_URL: '',
      STOWAGE_CDN_URL: '',
    });
    expect(config).toMatchObject({
      port: 4000,
      database: { dialect: 'sqlite' },
      files: { cdnUrl: undefined },
    });
    expect(() => loadConfig({ PORT: '4000', STOWAGE_PORT: 'x' })).toThrow(
      /^STOWAGE_PORT must be .* it is "x"/,
    );
  });

  test("keeps migrations away from another application's DIRECT_URL", () => {
    const env = {
      APP_SECRET: 'a secret for tests and nothing else',
      DIRECT_URL: 'postgres://db/app',
      STOWAGE_DATABASE_URL: 'postgres://db/stowage',
    };
    expect(loadConfig(env).database.directUrl).toBe('postgres://db/stowage');
    const own = { ...env, STOWAGE_DIRECT_URL: 'postgres://direct/stowage' };
    expect(loadConfig(own).database.directUrl).toBe('postgres://direct/stowage');
  });

  test('ignores the STOWAGE_PORT that Kubernetes sets for a service named stowage', () => {
    expect(loadConfig({ PORT: '4000', STOWAGE_PORT: 'tcp://10.0.0.1:3000' }).port).toBe(4000);
  });
});

test.each(Object.keys(ENCODINGS))('STORES_FILE is read in %s, with prefixed references', (name) => {
  const text = `# 写真\r\nstores:\r\n  second:\r\n    paths: ["Büro/\${DISK}"]\r\n`;
  const folder = folderWith({ 'stores.yaml': ENCODINGS[name](text) });
  const env = { STOWAGE_STORES_FILE: join(folder, 'stores.yaml'), DISK: 'plain', STOWAGE_DISK: 'prefixed' };
  expect(loadConfig(env).stores.get('second').roots).toEqual([join(folder, 'Büro/prefixed')]);
});

describe('.env', () => {
  const text = [
    'FIRST=Büro 写真',
    '# A comment',
    'KEY=abc+/def= # trailing',
    'export QUOTED="two\r\nlines"',
    `EXPANDED="\${FIRST} $GIVEN \\$GIVEN \${ABSENT:-fallback}"`,
    'GIVEN=from the file',
    '',
  ].join('\r\n');
  const given = { GIVEN: 'from outside' };

  test('means the same in every encoding, and yields to the real environment', async () => {
    const expected = await environmentIn(folderWith({ '.env': text }), given);
    expect(expected).toMatchObject({ FIRST: 'Büro 写真', KEY: 'abc+/def=', ...given });
    for (const [name, encode] of Object.entries(ENCODINGS))
      expect(await environmentIn(folderWith({ '.env': encode(text) }), given), name).toEqual(expected);
  });

  test('is overridden by .env.local, whichever of the two is UTF-16', async () => {
    const [base, local] = ['ONE=base\nTWO=base\n', 'TWO=local\n'];
    for (const files of [
      { '.env': utf16(base), '.env.local': local },
      { '.env': base, '.env.local': utf16(local) },
    ])
      expect(await environmentIn(folderWith(files))).toMatchObject({ ONE: 'base', TWO: 'local' });
  });

  test('is not read under --no-env-file, nor when it is a folder', async () => {
    expect(
      (await environmentIn(folderWith({ '.env': utf16(text) }), {}, ['--no-env-file'])).KEY,
    ).toBeUndefined();
    const folder = scratchFolder();
    mkdirSync(join(folder, '.env'));
    expect(await environmentIn(folder, given)).toMatchObject(given);
  });

  test('is refused when lines were appended in another encoding', () => {
    const [narrow, wide] = [Buffer.from('PORT=4000\r\n'), utf16('ENCRYPTION_KEY=abc\r\n')];
    for (const parts of [
      [narrow, wide],
      [wide, narrow],
      [Buffer.from('A=1\n'), wide],
    ]) {
      const path = join(folderWith({ '.env': Buffer.concat(parts) }), '.env');
      expect(() => loadUtf16EnvFiles({}, [`--env-file=${path}`])).toThrow('mixes encodings');
    }
  });

  test('in UTF-16 reaches the installed command', async () => {
    const cwd = folderWith({ '.env': UTF16['UTF-16 LE with a BOM']('STOWAGE_ENCRYPTION_KEY=short\r\n') });
    const command = [process.execPath, join(ROOT, 'bin/stowage.js'), 'serve'];
    const child = Bun.spawn(command, { cwd, env: { PATH, HOME }, stderr: 'pipe', timeout: 50_000 });
    expect(await child.stderr.text()).toContain('STOWAGE_ENCRYPTION_KEY must be 32 bytes');
  });
});

test.skipIf(lacks('history'))(
  'a new storage folder ignores itself in git, and one in use is left alone',
  async () => {
    const repository = folderWith({ 'app.js': '' });
    await $`git init -q`.cwd(repository);
    await prepareHome(loadConfig({ LOCAL_STORAGE_PATH: join(repository, 'var/storage') }));
    expect(readdirSync(join(repository, 'var/storage'))).toContain('secret');
    expect(await $`git status --porcelain -uall`.cwd(repository).text()).toBe('?? app.js\n');
    await prepareHome(loadConfig({ LOCAL_STORAGE_PATH: repository }));
    expect(readdirSync(repository)).not.toContain('.gitignore');
  },
);
