// `pg` treats every `sslmode` as `verify-full`. This module gives the modes the meaning that they have in
// libpq and psql.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { errorCode, errorMessage } from '../errors.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];
const TLS_PARAMETER = /^(ssl(mode|rootcert|cert|key|password|crl|negotiation)?|uselibpqcompat)$/;
/** The `sslmode` that corresponds to each value of `pg`'s own parameter `ssl`. */
const SSL_FLAGS: Record<string, string> = {
  true: 'verify-full',
  1: 'verify-full',
  0: 'disable',
  'no-verify': 'no-verify',
};

/** A parameter of the URL, or else the variable that libpq reads for it, such as PGSSLMODE. */
function readParameter(query: URLSearchParams, name: string): string | undefined {
  return query.get(name) || process.env[`PG${name.toUpperCase()}`] || undefined;
}

function readPem(name: string, path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (error) {
    throw new Error(`the file that ${name} names cannot be read (${errorMessage(error)})`);
  }
}

function readMode(query: URLSearchParams): string {
  // A URL that names a certificate but no mode gets the strictest one.
  const impliesTls =
    ['sslrootcert', 'sslcert', 'sslkey'].some((name) => query.get(name)) ||
    query.get('sslnegotiation') === 'direct';
  const mode =
    query.get('sslmode') ||
    SSL_FLAGS[query.get('ssl') ?? ''] ||
    (impliesTls ? 'verify-full' : process.env.PGSSLMODE || 'allow');
  if (!MODES.includes(mode))
    throw new Error(`sslmode must be one of ${MODES.join(', ')}, but it is "${mode}"`);
  return mode;
}

function readTlsOptions(query: URLSearchParams, mode: string): ConnectionOptions {
  const defaultRoot = join(homedir(), '.postgresql', 'root.crt');
  const root = readParameter(query, 'sslrootcert') ?? (existsSync(defaultRoot) ? defaultRoot : undefined);
  const file = (name: string): string | undefined => readPem(name, readParameter(query, name));
  const identity = {
    cert: file('sslcert'),
    key: file('sslkey'),
    passphrase: query.get('sslpassword') ?? undefined,
  };
  if (mode === 'no-verify' || (!root && !mode.startsWith('verify-')))
    return { ...identity, rejectUnauthorized: false };
  const ca = root === 'system' ? undefined : readPem('sslrootcert', root);
  // Anyone can get a certificate from a public authority, so with those the host name is always checked.
  const skipsHostName = ca !== undefined && mode !== 'verify-full';
  return {
    ...identity,
    ca,
    crl: file('sslcrl'),
    rejectUnauthorized: true,
    ...(skipsHostName && { checkServerIdentity: () => undefined }),
  };
}

/** The ways of connecting that the URL permits, in the order in which to try them. */
function listCandidates(url: string): pg.ClientConfig[] {
  // `URL` rejects some that PostgreSQL takes, such as postgres://user@/name?host=/run/postgresql.
  const [, base = url, search = ''] = /^([^?]*)\?(.*)$/s.exec(url) ?? [];
  const query = new URLSearchParams(search);
  const kept = search.split('&').filter((pair) => pair && !TLS_PARAMETER.test(pair.split('=')[0] ?? ''));
  const connectionString = kept.length > 0 ? `${base}?${kept.join('&')}` : base;
  const plain = { connectionString, ssl: false };
  const mode = readMode(query);
  if (mode === 'disable' || new pg.Client(plain).host.startsWith('/')) return [plain];
  const secure = {
    connectionString,
    ssl: readTlsOptions(query, mode),
    sslnegotiation: query.get('sslnegotiation') ?? undefined,
  } as pg.ClientConfig;
  if (mode === 'allow') return [plain, secure];
  return mode === 'prefer' ? [secure, plain] : [secure];
}

function explainFailure(error: unknown): unknown {
  if (!/CERT|UNABLE_TO_(VERIFY|GET)/.test(errorCode(error) ?? '')) return error;
  return new Error(
    `the server's certificate was not accepted (${errorMessage(error)}). Name its authority's file with sslrootcert=PATH, and connect by a host name that the certificate lists`,
    { cause: error },
  );
}

/** Connects once, and returns the options that worked. `allow` and `prefer` keep to that choice from then on. */
export async function negotiateTls(url: string, timeoutMs: number): Promise<pg.ClientConfig> {
  const failures: unknown[] = [];
  for (const candidate of listCandidates(url)) {
    const client = new pg.Client({ ...candidate, connectionTimeoutMillis: timeoutMs }).on('error', () => {});
    try {
      await client.connect();
      return candidate;
    } catch (error) {
      failures.push(error);
      if (errorMessage(error) === 'timeout expired') break;
    } finally {
      void client.end();
    }
  }
  throw explainFailure(
    failures.find((error) => !errorMessage(error).includes('does not support SSL')) ?? failures[0],
  );
}
