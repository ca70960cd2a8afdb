import { formatBytes, MiB } from '../../../shared/lib/bytes.ts';
import { Progress } from '../../_core/cli/progress.ts';
import type { Keyring } from '../../_core/encryption/index.ts';
import { errorMessage } from '../../_core/errors.ts';
import { BackupFolder } from '../../backups/index.ts';
import type { DamageFinding } from '../schemas.ts';
import type { Checker, CheckResult } from './checker.ts';

export interface CheckFlags {
  deep?: boolean;
  repair?: boolean;
  backup?: string;
  removeStrays?: boolean;
  json?: boolean;
}

function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}

/**
 * Streams a JSON object of arrays without holding an array in memory. A check that fails early prints
 * nothing.
 */
class JsonLists {
  private unsent = '{';
  private isFirstList = true;
  private isFirstItem = true;

  open(name: string): void {
    this.unsent += `${this.isFirstList ? '' : '],'}"${name}":[`;
    this.isFirstList = false;
    this.isFirstItem = true;
  }

  async add(item: object): Promise<void> {
    this.unsent += `${this.isFirstItem ? '' : ','}\n${JSON.stringify(item)}`;
    this.isFirstItem = false;
    if (this.unsent.length < MiB) return;
    await print(this.unsent);
    this.unsent = '';
  }

  end(): Promise<void> {
    return print(`${this.unsent}]}\n`);
  }
}

/**
 * Names are quoted as JSON, so that a name cannot imitate a line of output or send escape codes to the
 * terminal.
 */
function describe(damage: string, { store, key, size, assets }: DamageFinding): string {
  const users = assets.map(({ id, path, as }) => `           ${as} of ${JSON.stringify(path)} (${id})\n`);
  return `${damage.padEnd(9)}${key} (${formatBytes(size)}) in ${store}\n${users.join('')}`;
}

function summarise(
  { objects, missing, corrupt, strays, repaired, removedStrays }: CheckResult,
  flags: CheckFlags,
): string {
  const done = `${flags.repair ? ` Repaired: ${repaired}.` : ''}${flags.removeStrays ? ` Strays removed: ${removedStrays}.` : ''}`;
  return `Objects checked: ${objects}.${done} Missing: ${missing}. Corrupt: ${corrupt}. Strays: ${strays}.`;
}

async function report(
  checker: Checker,
  keyring: Keyring,
  flags: CheckFlags,
  progress: Progress,
): Promise<boolean> {
  const json = flags.json ? new JsonLists() : undefined;
  const emit = (item: object, text: string): Promise<void> => {
    progress.clear();
    return json ? json.add(item) : print(text);
  };
  json?.open('strays');
  const result = await checker.check({
    deep: flags.deep ?? false,
    repair: flags.repair ?? false,
    removeStrays: flags.removeStrays ?? false,
    backup: flags.backup === undefined ? undefined : new BackupFolder(flags.backup, keyring),
    onStray: (stray) =>
      emit(stray, `stray    ${JSON.stringify(stray.key)} (${formatBytes(stray.size)}) in ${stray.store}\n`),
    onForeignFolder(store, folder) {
      progress.clear();
      console.error(
        `Skipped ${JSON.stringify(folder || '/')} in ${store}: it holds another store, installation or backup. Move that elsewhere.`,
      );
    },
    onProgress: (objects, expected) => progress.update(`Checked ${objects} of about ${expected} objects`),
  });
  for (const damage of ['missing', 'corrupt'] as const) {
    json?.open(damage);
    for await (const finding of checker.findings(damage)) await emit(finding, describe(damage, finding));
  }
  progress.clear();
  await json?.end();
  console[json ? 'error' : 'log'](summarise(result, flags));
  return result.missing + result.corrupt + result.strays === 0;
}

export async function runCheck(checker: Checker, keyring: Keyring, flags: CheckFlags): Promise<void> {
  const progress = new Progress();
  try {
    if (!(await report(checker, keyring, flags, progress))) process.exitCode = 1;
  } catch (error) {
    progress.clear();
    console.error(`stowage: The check could not be finished. ${errorMessage(error)}`);
    process.exitCode = 2;
  }
}
