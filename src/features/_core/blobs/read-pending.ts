import { hasCode } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import { readObject } from './objects.ts';
import { type Location, writeSwept } from './repositories/locations.ts';

/** Reads an object whose write is not committed yet. If the object is missing, a sweep has deleted it. */
export async function* readPending(deps: LedgerDeps, written: Location): AsyncGenerator<Uint8Array> {
  try {
    yield* readObject(deps, written, undefined, { isBulk: true });
  } catch (error) {
    throw hasCode(error, 'object_missing') ? writeSwept() : error;
  }
}
