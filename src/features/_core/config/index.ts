import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { GiB, MiB } from '../../../shared/lib/bytes.ts';
import { type CacheConfig, readCaches } from './caches.ts';
import { requireSeparateStores } from './overlap.ts';
import {
  type IdentityProviderConfig,
  readEncryptionKeys,
  readIdentityProvider,
  readScanner,
  type ScannerConfig,
} from './protection.ts';
import { type Environment, Settings } from './settings.ts';
import { readStores, type StoreConfig } from './stores.ts';

export { loadUtf16EnvFiles } from './env-files.ts';
export type { ClamdAddress, IdentityProviderConfig } from './protection.ts';
export { type Environment, settingError } from './settings.ts';
export {
  type AzureConfig,
  DEFAULT_STORE,
  type DriverConfig,
  type S3Config,
  type StoreConfig,
} from './stores.ts';

type DatabaseLocation =
  { dialect: 'sqlite'; path: string } | { dialect: 'postgresql'; url: string; directUrl: string };

export type DatabaseConfig = DatabaseLocation & {
  /** Whether the first migration may add tables beside those of another application. */
  allowsSharing: boolean;
  /** How long to wait for SQLite's write lock, or for a sign of life from PostgreSQL. */
  timeoutMs: number;
};

export interface Config extends CacheConfig {
  host: string;
  port: number;
  appUrl: string;
  /** How many reverse proxies are in front of the service. */
  trustedProxies: number;
  /** Other origins whose pages may call the API. `*` is any. */
  allowedOrigins: string[];
  secret: string | undefined;
  previousSecrets: string[];
  logLevel: string;
  /** The folder that holds all local state. */
  home: string;
  database: DatabaseConfig;
  stores: Map<string, StoreConfig>;
  /** The current key first. Empty while encryption is off. */
  encryptionKeys: Buffer[];
  scanner: ScannerConfig | undefined;
  identityProvider: IdentityProviderConfig | undefined;
  allowsPrivateWebhooks: boolean;
  allowsPrivateFetches: boolean;
  files: { path: string; origin: string | undefined; cdnUrl: string | undefined };
  /** Set while the S3 API is on. `url` is the origin at which clients reach it. */
  s3Api: { port: number; url: string } | undefined;
  uploads: { maxSize: number; blockedExtensions: string[] };
  scrub: { intervalDays: number; bytesPerSecond: number };
  images: { workers: number; queueLength: number; usesSystemDecoder: boolean; cacheSize: number };
}

const MIN_SECRET_LENGTH = 16;
const BLOCKED_EXTENSIONS = ['exe', 'bat', 'cmd', 'sh', 'ps1', 'dll'];

function readDatabaseLocation(settings: Settings, home: string): DatabaseLocation {
  const postgres = (text: string): string | undefined =>
    /^postgres(ql)?:\/\//.test(text) ? text : undefined;
  const file = /^(?:sqlite|file):(?:\/\/)?(.+)$/.exec(settings.text('DATABASE_URL') ?? '')?.[1];
  if (file) return { dialect: 'sqlite', path: resolve(file) };
  const url = settings.parsed('DATABASE_URL', 'a postgres:// URL or sqlite:PATH', postgres);
  // Beside STOWAGE_DATABASE_URL, a plain DIRECT_URL leads to another application's database.
  const isForeign = settings.isPrefixed('DATABASE_URL') && !settings.isPrefixed('DIRECT_URL');
  const directUrl = isForeign ? undefined : settings.parsed('DIRECT_URL', 'a postgres:// URL', postgres);
  if (!url) return { dialect: 'sqlite', path: join(home, 'stowage.sqlite') };
  return { dialect: 'postgresql', url, directUrl: directUrl ?? url };
}

function readDatabase(settings: Settings, home: string): DatabaseConfig {
  return {
    ...readDatabaseLocation(settings, home),
    allowsSharing: settings.flag('DATABASE_ALLOW_SHARED') ?? false,
    timeoutMs: (settings.integer('DATABASE_TIMEOUT_SECONDS', 1, 3600) ?? 10) * 1000,
  };
}

function readFiles(settings: Settings, appUrl: string): Config['files'] {
  const origin = settings.url('FILES_URL', { path: false });
  if (origin && new URL(origin).host === URL.parse(appUrl)?.host) {
    settings.refuse('FILES_URL', 'another origin than APP_URL');
  }
  const path = settings.parsed(
    'LOCAL_STORAGE_URL',
    'a path that no page or route uses, such as /storage',
    (text) => (/^(\/[\w-]+)+\/?$/.test(text) ? text.replace(/\/$/, '') : undefined),
  );
  return { path: path ?? '/storage', origin, cdnUrl: settings.url('CDN_URL', { path: true }) };
}

/** A secret may itself contain spaces or commas, so the whole value is also accepted as one secret. */
function readPreviousSecrets(settings: Settings): string[] {
  const text = settings.text('PREVIOUS_APP_SECRETS') ?? '';
  const candidates = new Set([text, ...text.split(',').map((part) => part.trim())]);
  const secrets = [...candidates].filter((secret) => secret.length >= MIN_SECRET_LENGTH);
  if (text && secrets.length === 0)
    settings.refuse('PREVIOUS_APP_SECRETS', 'earlier values of APP_SECRET, separated by commas');
  return secrets;
}

function parseProxies(text: string): number | undefined {
  if (/^(true|on|yes)$/i.test(text)) return 1;
  if (/^(false|off|no)$/i.test(text)) return 0;
  return /^\d$/.test(text) ? Number(text) : undefined;
}

function parseOrigins(text: string): string[] | undefined {
  const origins = text.split(/[\s,]+/).filter(Boolean);
  const isOrigin = (entry: string): boolean =>
    entry === '*' || (/^https?:\/\/[^/*?#@]+\/?$/i.test(entry) && URL.canParse(entry));
  return origins.every(isOrigin) ? origins.map((entry) => URL.parse(entry)?.origin ?? entry) : undefined;
}

function defaultAppUrl(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}

function readS3Api(settings: Settings, host: string, appPort: number, appUrl: string): Config['s3Api'] {
  const port = settings.integer('S3_API_PORT', 1, 65535);
  const url = settings.url('S3_API_URL', { path: false });
  if (port === appPort) settings.refuse('S3_API_PORT', 'another port than PORT');
  if (url === appUrl) settings.refuse('S3_API_URL', 'another origin than APP_URL');
  return port === undefined ? undefined : { port, url: url ?? defaultAppUrl(host, port) };
}

/** An invalid setting gets its default, and `settings` records the mistake. */
export function readConfig(settings: Settings): Config {
  const host = settings.text('HOST') ?? '127.0.0.1';
  const port = settings.integer('PORT', 1, 65535) ?? 3000;
  const appUrl = settings.url('APP_URL', { path: false }) ?? defaultAppUrl(host, port);
  const home = resolve(settings.text('LOCAL_STORAGE_PATH') ?? 'storage');
  const database = readDatabase(settings, home);
  const secret = settings.text('APP_SECRET');
  if (secret ? secret.length < MIN_SECRET_LENGTH : database.dialect === 'postgresql') {
    const rule = secret ? '' : ' on PostgreSQL';
    settings.refuse(
      'APP_SECRET',
      `at least ${MIN_SECRET_LENGTH} random characters${rule} (try: openssl rand -hex 32)`,
    );
  }
  const blocked = settings.list('BLOCKED_EXTENSIONS') ?? BLOCKED_EXTENSIONS;

  return {
    host,
    port,
    appUrl,
    trustedProxies: settings.parsed('TRUST_PROXY', 'true, false or the number of proxies', parseProxies) ?? 0,
    allowedOrigins:
      settings.parsed(
        'ALLOWED_ORIGINS',
        '* or a list of origins such as https://shop.example',
        parseOrigins,
      ) ?? [],
    secret,
    previousSecrets: readPreviousSecrets(settings),
    logLevel: settings.choice('LOG_LEVEL', ['debug', 'info', 'warn', 'error', 'silent']) ?? 'info',
    home,
    database,
    stores: readStores(settings, home),
    encryptionKeys: readEncryptionKeys(settings),
    scanner: readScanner(settings),
    identityProvider: readIdentityProvider(settings),
    allowsPrivateWebhooks: settings.flag('WEBHOOKS_ALLOW_PRIVATE') ?? false,
    allowsPrivateFetches: settings.flag('FETCH_ALLOW_PRIVATE') ?? false,
    files: readFiles(settings, appUrl),
    s3Api: readS3Api(settings, host, port, appUrl),
    uploads: {
      maxSize: settings.size('MAX_UPLOAD_SIZE', '1TiB') ?? 5 * GiB,
      blockedExtensions: blocked
        .map((name) => name.replace(/^\./, '').toLowerCase())
        .filter((name) => name !== 'none'),
    },
    ...readCaches(settings, home),
    scrub: {
      intervalDays: settings.integer('SCRUB_INTERVAL_DAYS', 0, 3650) ?? 7,
      bytesPerSecond: settings.size('SCRUB_RATE', '10GiB') ?? 5 * MiB,
    },
    images: {
      workers: settings.integer('IMAGE_WORKERS', 1, 64) ?? Math.min(availableParallelism(), 4),
      queueLength: settings.integer('IMAGE_QUEUE', 0, 100_000) ?? 256,
      cacheSize: settings.size('IMAGE_CACHE_SIZE', '1TiB') ?? GiB,
      usesSystemDecoder: settings.flag('HEIC_SYSTEM_DECODER') ?? true,
    },
  };
}

/** Throws one error that names every wrong setting and what it expects. */
export function loadConfig(env: Environment): Config {
  const settings = new Settings(env);
  const config = readConfig(settings);
  settings.finish();
  requireSeparateStores(config);
  return config;
}
