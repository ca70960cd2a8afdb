import type { Row, Transaction } from '../database/index.ts';
import { newId } from '../ids.ts';
import type { ByteSource } from '../storage/index.ts';
import { examineContent } from './examine.ts';
import {
  abandon,
  claimPending,
  insertPending,
  type Location,
  newLocation,
  renewPending,
} from './locations.ts';
import type { LedgerParts } from './parts.ts';

/** Durable bytes that no blob owns yet. */
export interface Written extends Location {
  size: number;
  sha256: string;
}

/** Turns written bytes into a blob, or into the organisation's blob of equal content, and locks it. */
export type Keep = (written: Written) => Promise<Row<'blobs'>>;

const RENEW_EVERY_MS = 15_000;

/**
 * Writes that become visible together. Hold it with `await using`: whatever was written and not
 * kept by a successful `commit` is queued for deletion at the end of the scope.
 */
export class WriteBatch {
  private readonly pending = new Set<Location['key']>();
  private readonly ids: string[] = [];
  private readonly unexamined: string[] = [];
  private readonly renewal: Timer;

  constructor(
    private readonly parts: LedgerParts,
    private readonly organisationId: string,
  ) {
    this.renewal = setInterval(() => this.renew(), RENEW_EVERY_MS);
  }

  async write(source: ByteSource): Promise<Written> {
    const location = newLocation();
    await this.announce([location]);
    return this.put(location, source);
  }

  /** Writes several pieces side by side. */
  async writeAll<Piece extends { bytes: Uint8Array }>(
    pieces: Piece[],
  ): Promise<(Piece & { written: Written })[]> {
    const planned = pieces.map((piece) => ({ piece, location: newLocation() }));
    if (planned.length > 0) await this.announce(planned.map(({ location }) => location));
    const puts = planned.map(async ({ piece, location }) => ({
      ...piece,
      written: await this.put(location, [piece.bytes]),
    }));
    // None may still be writing when a failure of another has the batch deleted.
    await Promise.allSettled(puts);
    return Promise.all(puts);
  }

  /** Runs one transaction. `work` must give each blob that it keeps a reference. */
  async commit<T>(work: (trx: Transaction, keep: Keep) => Promise<T>): Promise<T> {
    // Before a copy is dropped as a duplicate, make sure that the one we already have is sound.
    await examineContent(this.parts, this.organisationId, this.unexamined.splice(0));
    const kept = new Set<string>();
    const result = await this.parts.database.transact((trx) => {
      kept.clear();
      return work(trx, (written) => {
        kept.add(written.key);
        return this.keep(trx, written);
      });
    });
    for (const key of kept) this.pending.delete(key);
    return result;
  }

  /** Keeps written bytes as a piece of an unfinished upload, which `record` must note down. */
  async stage(written: Written, record: (trx: Transaction) => Promise<void>): Promise<void> {
    await this.parts.database.transact(async (trx) => {
      await claimPending(trx, written.id, { state: 'staged' });
      await record(trx);
    });
    this.pending.delete(written.key);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.renewal);
    if (this.pending.size === 0) return;
    const { database, disposal, log } = this.parts;
    await database
      .transact(async (trx) => {
        const ids: string[] = [];
        for (const key of this.pending) ids.push(...(await abandon(trx, key)));
        await disposal.queue(trx, ids);
      })
      .catch((err) => log.warn({ err }, 'an abandoned write is left to the sweep'));
  }

  private async announce(locations: Location[]): Promise<void> {
    await this.parts.marker.verify();
    await insertPending(this.parts.database.queries, this.organisationId, locations);
    for (const { id, key } of locations) {
      this.pending.add(key);
      this.ids.push(id);
    }
  }

  private async put(location: Location, source: ByteSource): Promise<Written> {
    const hasher = new Bun.CryptoHasher('sha256');
    let size = 0;
    async function* measured(): AsyncGenerator<Uint8Array> {
      for await (const chunk of source) {
        hasher.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    await this.parts.storage.put(location.key, measured());
    const sha256 = hasher.digest('hex');
    this.unexamined.push(sha256);
    return { ...location, size, sha256 };
  }

  private async keep(trx: Transaction, { id, size, sha256 }: Written): Promise<Row<'blobs'>> {
    const fresh = { id: newId(), organisationId: this.organisationId, sha256, size, createdAt: new Date() };
    // The update changes nothing. It locks the blob, so that no delete can take it from under us.
    const blob = await trx
      .insertInto('blobs')
      .values(fresh)
      .onConflict((conflict) => conflict.columns(['organisationId', 'sha256']).doUpdateSet({ size }))
      .returningAll()
      .executeTakeFirstOrThrow();
    await claimPending(trx, id, { state: 'stored', blobId: blob.id });
    if (blob.id !== fresh.id) {
      const older = await trx
        .selectFrom('blobLocations')
        .select(['id', 'damage'])
        .where('blobId', '=', blob.id)
        .where('id', '<>', id)
        .execute();
      const hasSoundCopy = older.some((location) => !location.damage);
      await this.parts.disposal.queue(trx, hasSoundCopy ? [id] : older.map((location) => location.id));
    }
    return blob;
  }

  private renew(): void {
    if (this.ids.length === 0) return;
    renewPending(this.parts.database.queries, this.ids).catch((err) =>
      this.parts.log.warn({ err }, 'a pending write was not renewed'),
    );
  }
}
