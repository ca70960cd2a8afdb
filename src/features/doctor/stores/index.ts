import { join } from 'node:path';
import { Ledger, markerText, Stores } from '../../_core/blobs/index.ts';
import { areDeletionsPaused, requireStoredKeys, StoreInspector } from '../../_core/blobs/inspector.ts';
import type { Config } from '../../_core/config/index.ts';
import type { Database } from '../../_core/database/index.ts';
import { Keyring } from '../../_core/encryption/index.ts';
import { createJobs } from '../../_core/jobs/index.ts';
import type { Logger } from '../../_core/logger.ts';
import { createStorage } from '../../_core/storage/index.ts';
import { adviceForStep } from '../../stores/index.ts';
import type { ClockReading } from '../clock.ts';
import type { Installation } from '../database.ts';
import { type Checks, failure, ok, type Result, skipped, warning } from '../findings.ts';
import { checkFolder } from '../folders.ts';
import { checkBucket } from './bucket.ts';

type OpenedStore = ConstructorParameters<typeof Stores>[0][number];

function adviseOnStore({ name, config }: StoreInspector, error: unknown): string {
  const usual =
    config.driver === 'local'
      ? "Check that the store's disk is mounted and has space, and that the service's user can write to it"
      : "Check the store's endpoint and credentials, that this machine can reach it, and that this machine's clock is right";
  return `${adviceForStep('', error, name, config.driver) ?? usual}.`;
}

async function judgeMarkers(
  store: StoreInspector,
  markers: (string | undefined)[],
  installation: Installation,
): Promise<Result> {
  if (installation.state === 'unknown') return skipped('The marker cannot be compared without the database.');
  const expected = 'database' in installation ? markerText(installation.database.id, store.name) : undefined;
  const fix = `Correct DATABASE_URL or the store's settings, and check that every disk is mounted. If they are right, run "stowage stores adopt ${store.name}".`;
  if (markers.some((marker) => marker !== undefined && marker !== expected))
    return failure('The marker says that this store belongs to another database, or has another name.', fix);
  if (!markers.includes(undefined)) return ok('The marker names this database.');
  if (installation.state === 'absent')
    return skipped('The store has no marker yet. The first start writes it.');
  if (installation.state === 'current' && (await store.wasUsedBy(installation.database)))
    return failure('The store has been used before, but its marker is missing.', fix);
  return warning('The store has no marker yet.', 'Start the service with these settings, which writes it.');
}

/** The ledger records the probe before writing it, so the sweep removes it if this command is cut off. */
async function probeStore(ledger: Ledger, database: Database, name: string): Promise<Result> {
  if (await areDeletionsPaused(database.queries))
    return skipped('A backup has paused deletions, so no probe was written.');
  const steps = await Array.fromAsync(ledger.probe(name, [], false));
  const failed = steps.find((step) => step.error);
  if (failed) throw failed.error;
  return ok('A probe was written, read back and deleted.');
}

/** The job queue is never opened, so this starts no work. */
async function createLedger(
  config: Config,
  database: Database,
  opened: OpenedStore[],
  log: Logger,
): Promise<Ledger> {
  return new Ledger({
    database,
    stores: new Stores(opened, database),
    keyring: new Keyring(config.encryptionKeys),
    jobs: await createJobs(config.database, database, log),
    log,
    spoolFolder: join(config.home, 'cache/spool'),
  });
}

export async function checkStores(
  checks: Checks,
  config: Config,
  installation: Installation,
  log: Logger,
  clocks: ClockReading[],
): Promise<void> {
  const opened: OpenedStore[] = [];
  for (const [name, store] of config.stores) {
    const marker = 'database' in installation ? markerText(installation.database.id, name) : '';
    const storage = await checks
      .about(name)
      .attempt('access', "Correct the store's settings.", () =>
        createStorage(store, config.uploads.maxSize, marker),
      );
    if (storage) opened.push({ name, config: store, storage });
  }
  const database = installation.state === 'current' ? installation.database : undefined;
  const ledger = database && (await createLedger(config, database, opened, log));
  if (ledger && opened.length === config.stores.size)
    await checks.run(
      'in-use',
      'Put back the store or the encryption key that the service last ran with.',
      async () => {
        await ledger.stores.requireKnown();
        await requireStoredKeys({ database, keyring: new Keyring(config.encryptionKeys) });
        return ok('The settings have every store and encryption key that stored files need.');
      },
    );

  async function checkStore(store: StoreInspector): Promise<void> {
    const own = checks.about(store.name);
    const fix = (error: unknown): string => adviseOnStore(store, error);
    if (store.config.driver === 'local')
      for (const root of store.config.roots) await checkFolder(own, root, config.uploads.maxSize);
    const markers = await own.attempt('access', fix, () => store.readMarkers());
    if (!markers) return;
    const isOurs = await own.run('marker', fix, () => judgeMarkers(store, markers, installation));
    if (ledger && isOurs) await own.run('probe', fix, () => probeStore(ledger, database, store.name));
    else
      own.add(
        'probe',
        skipped('A probe is written only to a store of a migrated installation, with its marker.'),
      );
    if (store.config.driver !== 'local') await checkBucket(own, config, store, markers[0], clocks);
  }
  await Promise.all(
    opened.map(({ name, config, storage }) => checkStore(new StoreInspector(name, config, storage))),
  );
}
