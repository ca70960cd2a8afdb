import { dirname, join, resolve } from 'node:path';
import { errorMessage } from '../errors.ts';
import type { Settings } from './settings.ts';
import { readSettingsFile } from './text-file.ts';

export interface S3Config {
  driver: 's3';
  bucket: string;
  region: string;
  endpoint: string | undefined;
  publicEndpoint: string | undefined;
  credentials: { accessKeyId: string; secretAccessKey: string } | undefined;
}

export interface AzureConfig {
  driver: 'azure';
  container: string;
  connectionString: string;
}

export type DriverConfig = { driver: 'local'; roots: string[] } | S3Config | AzureConfig;

/** How the blobs of an organisation that uses this store are replicated, tiered and served. */
export interface StorePolicy {
  replicas: string[];
  /** Whether an upload is acknowledged only after the first replica has it too. */
  waitsForReplica: boolean;
  cold: { store: string; afterMs: number } | undefined;
  /** Downloads of at least this many bytes are redirected to the store. */
  redirectFrom: number | undefined;
}

export type StoreConfig = DriverConfig & StorePolicy;

export const DEFAULT_STORE = 'default';

const STORE_NAME = /^[a-z0-9][a-z0-9_-]{0,62}$/;

/** Maps each key of a store in STORES_FILE to the environment variable with the same meaning. */
const PLAIN_NAMES: Record<string, string | undefined> = {
  driver: 'STORAGE_DRIVER',
  bucket: 'S3_BUCKET',
  region: 'S3_REGION',
  endpoint: 'S3_ENDPOINT',
  publicEndpoint: 'S3_PUBLIC_ENDPOINT',
  accessKey: 'S3_ACCESS_KEY',
  secretKey: 'S3_SECRET_KEY',
  container: 'AZURE_CONTAINER',
  connectionString: 'AZURE_CONNECTION_STRING',
  redirectFrom: 'REDIRECT_DOWNLOADS_FROM',
  paths: undefined,
  replicas: undefined,
  waitForReplica: undefined,
  coldStore: undefined,
  coldAfter: undefined,
};

/**
 * One store's settings, from the environment or STORES_FILE. `name` returns the name that a key has there.
 */
interface Source {
  settings: Settings;
  name(key: string): string;
  roots: string[];
}

function required({ settings, name }: Source, key: string, expected: string): string {
  const value = settings.text(name(key));
  if (!value) settings.refuse(name(key), expected);
  return value ?? '';
}

function readS3(source: Source): S3Config {
  const { settings, name } = source;
  const accessKeyId = settings.text(name('accessKey'));
  const secretAccessKey = settings.text(name('secretKey'));
  const bucket = required(source, 'bucket', `the name of a bucket when ${name('driver')} is s3`);
  if (accessKeyId) required(source, 'secretKey', `given together with ${name('accessKey')}`);
  if (secretAccessKey) required(source, 'accessKey', `given together with ${name('secretKey')}`);
  return {
    driver: 's3',
    bucket,
    region: settings.text(name('region')) ?? settings.text('AWS_REGION') ?? 'us-east-1',
    endpoint: settings.url(name('endpoint'), { path: true }),
    publicEndpoint: settings.url(name('publicEndpoint'), { path: true }),
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined,
  };
}

function readDriver(source: Source): DriverConfig {
  const { settings, name, roots } = source;
  const driver = settings.choice(name('driver'), ['local', 's3', 'azure']);
  if (driver === 's3') return readS3(source);
  if (driver === 'azure') {
    return {
      driver,
      container: required(source, 'container', 'the name of a container that exists'),
      connectionString: required(source, 'connectionString', "the storage account's connection string"),
    };
  }
  if (roots.length === 0 || new Set(roots).size < roots.length)
    settings.refuse(name('paths'), 'a list of one or more different folders');
  return { driver: 'local', roots };
}

function readPolicy({ settings, name }: Source, others: string[]): StorePolicy {
  const expected = `another store of the file (${others.join(', ') || 'there is none'})`;
  const replicas = [...new Set(settings.list(name('replicas')))];
  if (replicas.some((replica) => !others.includes(replica))) settings.refuse(name('replicas'), expected);
  const waitsForReplica = settings.flag(name('waitForReplica')) ?? false;
  if (waitsForReplica && replicas.length === 0) settings.refuse(name('replicas'), expected);
  const store = settings.parsed(name('coldStore'), expected, (text) =>
    others.find((other) => other === text),
  );
  const afterMs = settings.duration(name('coldAfter'));
  if (store && !settings.text(name('coldAfter'))) settings.refuse(name('coldAfter'), 'a time such as 90d');
  if (afterMs && !settings.text(name('coldStore'))) settings.refuse(name('coldStore'), expected);
  return {
    replicas,
    waitsForReplica,
    cold: store && afterMs ? { store, afterMs } : undefined,
    redirectFrom: settings.size(name('redirectFrom'), '1TiB'),
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function readFile(settings: Settings, path: string): Record<string, Record<string, unknown>> {
  try {
    const file: unknown = Bun.YAML.parse(readSettingsFile(path));
    if (!isRecord(file) || !isRecord(file.stores)) throw new Error('it has no "stores"');
    for (const [name, store] of Object.entries(file.stores)) {
      if (!STORE_NAME.test(name)) throw new Error(`"${name}" is no name of small letters, digits, _ and -`);
      if (!isRecord(store)) throw new Error(`"${name}" has no settings`);
      const unknown = Object.keys(store).find((key) => !Object.hasOwn(PLAIN_NAMES, key));
      if (unknown)
        throw new Error(`"${unknown}" in "${name}" is none of ${Object.keys(PLAIN_NAMES).join(', ')}`);
    }
    return file.stores as Record<string, Record<string, unknown>>;
  } catch (error) {
    settings.refuse('STORES_FILE', `a YAML or JSON file of stores (${errorMessage(error)})`);
    return {};
  }
}

/**
 * The environment describes the store `default`. STORES_FILE adds other stores, and can override any key of
 * `default`.
 */
export function readStores(settings: Settings, home: string): Map<string, StoreConfig> {
  const path = settings.text('STORES_FILE');
  const entries = { [DEFAULT_STORE]: {}, ...(path && readFile(settings, path)) };
  const names = Object.keys(entries);
  return new Map(
    Object.entries<Record<string, unknown>>(entries).map(([store, entry]) => {
      const isDefault = store === DEFAULT_STORE;
      const inFile = (key: string): string => `stores.${store}.${key}`;
      const values = Object.entries(entry).map(([key, value]) => [inFile(key), settings.expand(value)]);
      const paths = [entry.paths ?? []]
        .flat()
        .map((root) => resolve(dirname(path ?? ''), settings.expand(root)));
      const source: Source = {
        settings: settings.with(Object.fromEntries(values)),
        name: (key) => (isDefault && !(key in entry) && PLAIN_NAMES[key]) || inFile(key),
        roots: isDefault && paths.length === 0 ? [join(home, 'blobs')] : paths,
      };
      const others = names.filter((name) => name !== store);
      return [store, { ...readDriver(source), ...readPolicy(source, others) }];
    }),
  );
}
