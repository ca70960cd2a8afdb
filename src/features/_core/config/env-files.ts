// Bun loads .env files before Stowage starts, but silently skips those in UTF-16, which Windows PowerShell writes.
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { errorMessage } from '../errors.ts';
import { type Environment, settingError } from './settings.ts';
import { decodeSettings, detectEncoding } from './text-file.ts';

/** The files that Bun reads when started with these flags. A later file overrides an earlier one. */
function envFileNames(env: Environment, bunFlags: string[]): string[] {
  const given = bunFlags.flatMap((flag, index) =>
    bunFlags[index - 1] === '--env-file' ? [flag] : (/^--env-file=(.*)/.exec(flag)?.slice(1) ?? []),
  );
  if (given.length > 0 || bunFlags.includes('--no-env-file')) return given.flatMap((list) => list.split(','));
  const mode = ['production', 'test'].find((name) => name === env.NODE_ENV) ?? 'development';
  return ['.env', `.env.${mode}`, ...(mode === 'test' ? [] : ['.env.local']), `.env.${mode}.local`];
}

/** Replaces `$NAME`, `${NAME}` and `${NAME:-default}` as Bun does, so that a file means the same in each encoding. */
function expand(value: string, env: Environment): string {
  return value.replace(
    /\\\$|\$\{(\w+)(?::-([^}]*))?\}|\$(\w+)/g,
    (match, braced?: string, fallback?: string, bare?: string) =>
      match === '\\$' ? '$' : (env[braced ?? bare ?? ''] ?? fallback ?? ''),
  );
}

function readEnvFile(name: string): { isUtf16: boolean; values: [string, string][] } | undefined {
  try {
    // A folder named .env is often a Python environment.
    if (!statSync(name, { throwIfNoEntry: false })?.isFile()) return undefined;
    const bytes = readFileSync(name);
    const values = Object.entries(parseEnv(decodeSettings(bytes))) as [string, string][];
    return { isUtf16: detectEncoding(bytes) !== 'utf-8', values };
  } catch (error) {
    // A file that only root may read is usually passed in by a service manager, such as systemd.
    if (error instanceof Error && 'syscall' in error) return undefined;
    throw settingError(`${resolve(name)} cannot be read: ${errorMessage(error)}.`);
  }
}

/** Adds the settings of UTF-16 .env files to `env`. A variable of the real environment still wins. */
export function loadUtf16EnvFiles(env: Environment, bunFlags: string[]): void {
  const files = envFileNames(env, bunFlags).flatMap((name) => readEnvFile(name) ?? []);
  if (!files.some((file) => file.isUtf16)) return;
  // Bun has already set the variables of the UTF-8 files, and a later UTF-16 file must be able to override those.
  const loadedByBun = new Map(files.flatMap((file) => (file.isUtf16 ? [] : file.values)));
  const alreadySet = { ...env };
  const isFromEnvironment = (name: string): boolean => {
    const loaded = loadedByBun.get(name);
    return name in alreadySet && (loaded === undefined || alreadySet[name] !== expand(loaded, alreadySet));
  };
  for (const [name, value] of files.flatMap((file) => file.values))
    if (!isFromEnvironment(name)) env[name] = expand(value, env);
}
