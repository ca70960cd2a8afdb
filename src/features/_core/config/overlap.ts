// A store treats every object below its root as its own, so it must not contain another store or the
// service's own files.
import { readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { settingError } from './settings.ts';
import type { AzureConfig, S3Config, StoreConfig } from './stores.ts';

/** The part of the configuration that says where things are kept. */
interface Layout {
  home: string;
  database: { dialect: 'sqlite'; path: string } | { dialect: 'postgresql' };
  stores: Map<string, StoreConfig>;
  storeCache: { folder: string };
}

interface Place {
  store: string;
  /** A folder's path, or a bucket's address. */
  label: string;
}

const MAX_LINKS = 40;

function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

/** Follows symbolic links, also in a path whose last folders do not exist yet. */
function realPath(path: string, linksLeft = MAX_LINKS): string {
  const real = attempt(() => realpathSync(path));
  if (real || dirname(path) === path) return real ?? path;
  const parent = realPath(dirname(path), linksLeft);
  const target = linksLeft > 0 && attempt(() => readlinkSync(path));
  return target ? realPath(resolve(parent, target), linksLeft - 1) : join(parent, basename(path));
}

/**
 * Returns the same value for two paths to one folder, such as through a bind mount or in another letter
 * case.
 */
function identity(path: string): string {
  const found = attempt(() => statSync(path, { bigint: true }));
  if (found) return found.ino ? `${found.dev}:${found.ino}` : path;
  return dirname(path) === path ? path : `${identity(dirname(path))}/${basename(path)}`;
}

function folderContains(outer: string, inner: string): boolean {
  const wanted = identity(realPath(outer));
  for (let path = realPath(inner); ; path = dirname(path)) {
    if (identity(path) === wanted) return true;
    if (dirname(path) === path) return false;
  }
}

function azureEndpoint(connectionString: string): string {
  const field = (name: string): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}=([^;]*)`, 'i').exec(connectionString)?.[1]?.trim();
  return (
    field('BlobEndpoint') ??
    `https://${field('AccountName')}.blob.${field('EndpointSuffix') ?? 'core.windows.net'}`
  );
}

/** A prefix can hide in the endpoint's path or in the bucket's name, so both go into one address. */
function remoteAddress(config: S3Config | AzureConfig): string {
  const [endpoint, name] =
    config.driver === 's3'
      ? [config.endpoint ?? 'https://s3.amazonaws.com', config.bucket]
      : [azureEndpoint(config.connectionString), config.container];
  const { host = '', pathname = '' } = URL.parse(endpoint) ?? {};
  // Amazon's bucket names are global, whichever region's endpoint is used.
  const server = /^s3[.-]([\w.-]+\.)?amazonaws\.com$/.test(host) ? 's3.amazonaws.com' : host;
  return [server, ...`${pathname}/${name}`.split('/').filter(Boolean)].join('/');
}

function findOverlaps<T extends Place>(places: T[], contains: (outer: T, inner: T) => boolean): string[] {
  return places.flatMap((first, at) =>
    places.slice(at + 1).flatMap((second) => {
      const [holdsSecond, holdsFirst] = [contains(first, second), contains(second, first)];
      const [outer, inner] = holdsSecond ? [first, second] : [second, first];
      if (holdsSecond && holdsFirst)
        return `The store "${inner.store}" is already in use under another name: ${inner.label} is the same place as ${outer.label} of the store "${outer.store}".`;
      return holdsSecond || holdsFirst
        ? `${inner.label} of the store "${inner.store}" lies inside ${outer.label} of the store "${outer.store}".`
        : [];
    }),
  );
}

function findOwnFiles({ home, database, storeCache }: Layout, { store, label }: Place): string[] {
  const caches = [join(home, 'cache'), storeCache.folder];
  const around = caches.find((cache) => folderContains(cache, label));
  if (around) return [`${label} of the store "${store}" lies inside the cache folder, ${around}.`];
  const own = [['the storage folder', home], ...caches.map((cache) => ['the cache folder', cache])];
  if (database.dialect === 'sqlite')
    own.push(['the database', database.path], ["the database's folder", dirname(database.path)]);
  const [what, path] = own.find(([, candidate = '']) => folderContains(label, candidate)) ?? [];
  return what ? [`${label} of the store "${store}" contains ${what}, ${path}.`] : [];
}

/** Throws an error that names every overlap. */
export function requireSeparateStores(config: Layout): void {
  const folders: Place[] = [];
  const buckets: (Place & { account: string | undefined })[] = [];
  for (const [store, driver] of config.stores) {
    if (driver.driver === 'local') folders.push(...driver.roots.map((label) => ({ store, label })));
    else {
      const account = driver.driver === 's3' ? driver.credentials?.accessKeyId : undefined;
      buckets.push({ store, label: remoteAddress(driver), account });
    }
  }
  const overlaps = [
    ...findOverlaps(folders, (outer, inner) => folderContains(outer.label, inner.label)),
    // On some servers each account has its own bucket names. The markers then tell whether two are the same.
    ...findOverlaps(buckets, (outer, inner) =>
      outer.label === inner.label
        ? outer.account === inner.account
        : inner.label.startsWith(`${outer.label}/`),
    ),
    ...folders.flatMap((folder) => findOwnFiles(config, folder)),
  ];
  if (overlaps.length > 0)
    throw settingError(
      `${overlaps.join('\n')}\nStores must not overlap. Move each store's files, with its .stowage-marker, to a folder or bucket of its own, and correct STORES_FILE.`,
    );
}
