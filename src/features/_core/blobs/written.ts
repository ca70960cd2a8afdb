import { hasCode } from '../errors.ts';
import { type Location, writeSwept } from './locations.ts';
import { readObject } from './objects.ts';
import type { LedgerParts } from './parts.ts';

/** Reads a write that is still pending. If its bytes are gone, a sweep took them. */
export async function* readWritten(parts: LedgerParts, written: Location): AsyncGenerator<Uint8Array> {
  try {
    yield* readObject(parts, written);
  } catch (error) {
    throw hasCode(error, 'object_missing') ? writeSwept() : error;
  }
}
