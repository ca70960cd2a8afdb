// Follows a tutorial of the manual, by running the code blocks in its Markdown against a real service.
import { expect } from 'bun:test';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD } from './client.ts';
import { freePort } from './ports.ts';
import { startService } from './service.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from './stacks.ts';

const root = join(import.meta.dir, '../..');

/** A block is a file if the sentence before it ends in a file name and a colon. */
export async function readBlocks(page) {
  const markdown = await Bun.file(join(root, 'docs', page)).text();
  return [...markdown.matchAll(/(?:`([\w./-]+)`:\n\n)?```(\w+)\n(.*?)```/gs)].map(
    ([, file, language, code]) => ({ file, language, code }),
  );
}

/** Stands in for a clone, with the client package filled from the build that `npm test` has made. */
function newClone() {
  const clone = join(scratchFolder(), 'stowage');
  const client = join(clone, 'packages/client');
  mkdirSync(client, { recursive: true });
  for (const name of ['docs', 'examples']) symlinkSync(join(root, name), join(clone, name));
  cpSync(join(root, 'packages/client/package.json'), join(client, 'package.json'));
  for (const name of ['client', 'react', 'next'])
    cpSync(join(root, 'dist', name), join(client, 'dist', name), { recursive: true });
  return clone;
}

/** Makes `npm` use the test's installation, and neither build nor download. `npm run installs` tests those parts. */
function defineNpm(env) {
  const settings = Object.entries(env).map(([name, value]) => `${name}='${value}'`);
  const main = process.env.TEST_MAIN ?? join(root, 'src/main.ts');
  return `npm() {
    case "$*" in
      'run -s cli -- '*) ${settings.join(' ')} '${process.execPath}' --no-env-file '${main}' "\${@:5}" ;;
      install*) '${process.execPath}' '${join(import.meta.dir, 'offline-install.ts')}' "\${@:2}" ;;
      pack*) command npm "$@" --ignore-scripts ;;
      *) command npm "$@" ;;
    esac
  }`;
}

/**
 * The first block must start Stowage. The others run in one shell, and each `text` block must be in its output.
 * If the last command keeps running, `until` is the text that shows it to be ready.
 */
export async function followTutorial(name, { until, env: extraEnv } = {}) {
  const ports = { 3000: freePort(), 4000: freePort(), 9000: freePort() };
  const [start, ...blocks] = (await readBlocks(`tutorials/${name}.md`)).map((block) => ({
    ...block,
    code: block.code.replace(/(?<=127\.0\.0\.1:|PORT=)[349]000\b/g, (port) => ports[port]),
  }));
  expect(start.code).toMatch(/^(\w+=\S+ )*npm start\n$/);
  const settings = Object.fromEntries(
    [...start.code.matchAll(/(\w+)=(\S+)/g)].map((match) => match.slice(1)),
  );
  const env = await newInstallation(SQLITE_LOCAL, { ...settings, PORT: String(ports[3000]) });

  await using stack = new AsyncDisposableStack();
  const service = stack.use(await startService(env));
  const account = { email: 'you@example.com', password: PASSWORD, role: 'admin', organisation: 'Mine' };
  await service.app.accounts.addUser(account);

  const commands = blocks.flatMap(({ file, language, code }) => {
    if (file) return `cat > '${file}' <<'END_OF_FILE'\n${code}END_OF_FILE`;
    expect(language).toBeOneOf(['sh', 'text']);
    return language === 'sh' ? code : [];
  });
  const cwd = newClone();
  const shell = Bun.spawn(
    ['bash', '-c', ['set -eo pipefail; exec 2>&1', defineNpm(env), ...commands].join('\n')],
    {
      cwd,
      // In a process group of its own, so that a server which it starts can be stopped with it.
      detached: true,
      env: {
        PATH: process.env.PATH,
        HOME: scratchFolder(),
        npm_config_offline: 'true',
        npm_config_update_notifier: 'false',
        AWS_EC2_METADATA_DISABLED: 'true',
        ...extraEnv,
      },
    },
  );
  stack.defer(async () => {
    if (shell.exitCode === null) process.kill(-shell.pid, 'SIGKILL');
    await shell.exited;
  });

  let output = '';
  const isReady = () => Boolean(until) && output.includes(until);
  for await (const text of shell.stdout
    .pipeThrough(new TextDecoderStream())
    .values({ preventCancel: true })) {
    output += text;
    if (isReady()) break;
  }
  if (until) expect(output).toContain(until);
  else expect(await shell.exited, output).toBe(0);
  for (const { language, code } of blocks) if (language === 'text') expect(output).toContain(code);

  return Object.assign(stack.move(), {
    service,
    output,
    appUrl: `http://127.0.0.1:${ports[4000]}`,
    path: (file) => join(cwd, '..', file),
  });
}
