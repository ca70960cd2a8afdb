import type { Database } from '../database/index.ts';
import type { Keyring } from '../encryption/index.ts';
import type { Logger } from '../logger.ts';
import type { Disposal } from './disposal.ts';
import type { KeySupply } from './key-supply.ts';
import type { Stores } from './stores.ts';

/** The dependencies that the ledger's modules share. */
export interface LedgerDeps {
  database: Database;
  stores: Stores;
  keyring: Keyring;
  disposal: Disposal;
  keys: KeySupply;
  log: Logger;
}
