import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { AppError } from '../errors.ts';
import { versionsKept } from '../storage/types.ts';
import type { LedgerDeps } from './deps.ts';
import { abandonWrite, insertPending, newLocation } from './repositories/locations.ts';
import type { Store } from './stores.ts';

export interface ProbeStep {
  name: string;
  error?: unknown;
}

async function step(name: string, attempt: () => Promise<unknown>): Promise<ProbeStep> {
  return attempt().then(
    () => ({ name }),
    (error) => ({ name, error }),
  );
}

async function* roundTrip(
  { database, disposal }: LedgerDeps,
  { name, storage }: Store,
): AsyncGenerator<ProbeStep> {
  const location = newLocation(name);
  const bytes = randomBytes(1024);
  await insertPending(database.queries, null, [location]);
  const written = await step('write', () => storage.put(location.key, [bytes]));
  yield written;
  if (!written.error) {
    yield step('read', async () => {
      if (!bytes.equals(await buffer(await storage.get(location.key))))
        throw new Error('Other bytes came back than were written.');
    });
  }
  yield step('delete', async () => {
    await disposal.deleteNow(await abandonWrite(database.queries, location));
    if (await storage.stat(location.key)) throw new Error('The object is still there.');
    // The ledger only logs a refusal to delete versions. Here it is a failure.
    await storage.delete(location.key);
    if (await storage.hasVersions?.(location.key)) throw versionsKept('a version is still listed', undefined);
  });
}

/** Tests every operation that the service needs from a store, using a small object that the ledger tracks. */
export async function* probe(
  deps: LedgerDeps,
  store: Store,
  origins: string[],
  setCors: boolean,
): AsyncGenerator<ProbeStep> {
  const { config, storage, marker } = store;
  const access = await step('credentials', () => storage.list('')[Symbol.asyncIterator]().next());
  yield access;
  if (access.error) return;
  const owned = await step('marker', () => marker.verify());
  yield owned;
  if (!owned.error) yield* roundTrip(deps, store);

  if (config.redirectFrom !== undefined && config.driver !== 'local') {
    yield step('sign redirects', async () => {
      if (!storage.presignGet)
        throw new AppError(
          'cannot_sign',
          'A SAS cannot sign URLs, so the service sends every download itself.',
        );
      await storage.presignGet('redirect-check', {
        seconds: 60,
        contentType: undefined,
        contentDisposition: undefined,
      });
    });
  }

  const { direct } = storage;
  if (!direct) return;
  if (setCors) yield step('set CORS', () => direct.allow(origins));
  for (const origin of origins) {
    yield step(`CORS for ${origin}`, async () => {
      if (!(await direct.allows(origin)))
        throw new Error('The bucket refuses a PUT from this origin. Run this again with --set-cors.');
    });
  }
}
