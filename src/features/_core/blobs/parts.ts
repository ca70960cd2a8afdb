import type { Database } from '../database/index.ts';
import type { Logger } from '../logger.ts';
import type { Storage } from '../storage/index.ts';
import type { Disposal } from './disposal.ts';
import type { StoreMarker } from './marker.ts';

/** What the ledger's pieces share. */
export interface LedgerParts {
  database: Database;
  storage: Storage;
  marker: StoreMarker;
  disposal: Disposal;
  log: Logger;
}
