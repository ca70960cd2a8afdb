import type { Queries, Transaction } from '../database/index.ts';
import type { Enqueue, Jobs } from '../jobs/index.ts';
import type { Storage } from '../storage/index.ts';
import type { StoreMarker } from './marker.ts';

const IDS_PER_JOB = 100;

/** The only code that deletes bytes. It deletes a key only while a row in state `deleting` names it. */
export class Disposal {
  private readonly enqueue: Enqueue<{ ids: string[] }>;

  constructor(
    private readonly db: Queries,
    private readonly storage: Storage,
    private readonly marker: StoreMarker,
    jobs: Jobs,
  ) {
    this.enqueue = jobs.define<{ ids: string[] }>({
      name: 'delete-bytes',
      retries: 20,
      concurrency: 4,
      run: ({ ids }) => this.deleteNow(ids),
    });
  }

  /** Marks locations as `deleting`, and queues the job that does it. */
  async queue(trx: Transaction, allIds: string[]): Promise<void> {
    for (let start = 0; start < allIds.length; start += IDS_PER_JOB) {
      const ids = allIds.slice(start, start + IDS_PER_JOB);
      await trx
        .updateTable('blobLocations')
        .set({ state: 'deleting', blobId: null, touchedAt: new Date() })
        .where('id', 'in', ids)
        .execute();
      await this.enqueue(trx, { ids });
    }
  }

  async deleteNow(ids: string[]): Promise<void> {
    await this.marker.verify();
    const started = new Date();
    const rows = await this.db
      .selectFrom('blobLocations')
      .select(['id', 'key', 'heldUntil'])
      .where('id', 'in', ids)
      .where('state', '=', 'deleting')
      .execute();
    for (const { key } of rows) await this.storage.delete(key);
    const gone = rows.filter(({ heldUntil }) => !heldUntil || heldUntil < started).map((row) => row.id);
    if (gone.length > 0) await this.db.deleteFrom('blobLocations').where('id', 'in', gone).execute();
  }
}
