import { hasCode } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import { readObject } from './objects.ts';
import { type Location, writeSwept } from './repositories/locations.ts';

/** Reads a write that is still pending. If its bytes are gone, a sweep took them. */
export async function* readPending(deps: LedgerDeps, written: Location): AsyncGenerator<Uint8Array> {
  try {
    yield* readObject(deps, written);
  } catch (error) {
    throw hasCode(error, 'object_missing') ? writeSwept() : error;
  }
}
