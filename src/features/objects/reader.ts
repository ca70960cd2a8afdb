import { MiB } from '../../shared/lib/bytes.ts';
import { type Actor, confine, confinedFolder, reachesFile, requireScopes } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import { lockAssetWithKey, requireBucket } from '../assets/index.ts';
import { checkReadConditions, conditionFailed, noSuchKey } from './conditions.ts';
import { walkKeys } from './key-walk.ts';
import { isStorable } from './keys.ts';
import { presentListed, presentObject } from './presenter.ts';
import { findObject, type ListedRow, listObjects, type ObjectRecord } from './repository.ts';
import type { CopySource, ListQuery, ObjectAddress, ObjectListing, OpenObject } from './types.ts';

const LEND_FROM = 2 * MiB;

/** What a listing puts before its prefix and takes off its keys: the actor's own folder, unless the prefix names that. */
export function hiddenFolder(actor: Actor, prefix = ''): string {
  const home = confinedFolder(actor);
  return prefix.startsWith(home) ? '' : home;
}

/** Finds, opens and lists objects. Another account's object is reported as missing. */
export class ObjectReader {
  constructor(private readonly core: Pick<Core, 'database' | 'ledger' | 'scanner'>) {}

  /** Inside a transaction, it locks the asset. */
  async require(actor: Actor, address: ObjectAddress, trx?: Transaction): Promise<ObjectRecord> {
    const db = trx ?? this.core.database.queries;
    const bucket = await requireBucket(db, actor, address.bucket);
    const key = confine(actor, address.key);
    const mayExist = isStorable(key) && (!trx || (await lockAssetWithKey(trx, bucket.id, key)));
    const record = mayExist ? await findObject(db, bucket.id, key) : undefined;
    if (!record || !reachesFile(actor, record)) throw noSuchKey(address.key);
    return record;
  }

  async open(actor: Actor, address: ObjectAddress): Promise<{ object: OpenObject; record: ObjectRecord }> {
    const { ledger, scanner } = this.core;
    requireScopes(actor, ['read']);
    const record = await this.require(actor, address);
    await scanner.requireClean(record);
    const read: OpenObject['read'] = async function* (range, { lent = false } = {}) {
      ledger.reads.note(record.blobId);
      if (range && range.end < range.start) return;
      yield* ledger.read(record.blobId, range, { lent: lent && record.size >= LEND_FROM });
    };
    return { record, object: { ...presentObject(record, address.key), read } };
  }

  /** Where a read would get 304, a copy fails. */
  async openSource(actor: Actor, source: CopySource): Promise<{ object: OpenObject; record: ObjectRecord }> {
    const opened = await this.open(actor, source);
    if (checkReadConditions(opened.object, source.conditions) === 'not-modified')
      throw conditionFailed(
        `x-amz-copy-source-if-${source.conditions?.ifNoneMatch === undefined ? 'modified-since' : 'none-match'}`,
      );
    return opened;
  }

  async list(actor: Actor, bucketName: string, query: ListQuery): Promise<ObjectListing> {
    requireScopes(actor, ['read']);
    const db = this.core.database.queries;
    const bucket = await requireBucket(db, actor, bucketName);
    const hidden = hiddenFolder(actor, query.prefix);
    const { rows, prefixes, last } = await walkKeys<{ key: string }, ListedRow>(
      { ...query, prefix: hidden + (query.prefix ?? '') },
      // The key of the actor's own folder would be shown as an empty one, so the listing starts after it.
      query.after || hidden ? { key: hidden + (query.after ?? '') } : undefined,
      (range) => listObjects(db, actor, bucket.id, range),
    );
    return {
      objects: rows.map((row) => presentListed(row, row.key.slice(hidden.length))),
      prefixes: prefixes.map((prefix) => prefix.slice(hidden.length)),
      next: (typeof last === 'string' ? last : last?.key)?.slice(hidden.length),
    };
  }
}
