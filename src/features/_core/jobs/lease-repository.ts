import type { Queries } from '../database/index.ts';
import { newId } from '../ids.ts';

/** A named lock shared by all processes. It is held until its holder releases it or stops extending it. */
export class Lease {
  private readonly holder = newId();

  constructor(
    private readonly db: Queries,
    private readonly name: string,
  ) {}

  /** Tries to acquire the lease, and returns whether it succeeded. */
  async take(forMs: number): Promise<boolean> {
    const held = { holder: this.holder, isWanted: false, until: new Date(Date.now() + forMs) };
    const taken = await this.db
      .insertInto('leases')
      .values({ name: this.name, ...held })
      .onConflict((conflict) =>
        conflict.column('name').doUpdateSet(held).where('leases.until', '<=', new Date()),
      )
      .returning('name')
      .execute();
    return taken.length > 0;
  }

  /** Extends the lease. Returns false if it was lost, or if another process has requested its release. */
  async extend(forMs: number): Promise<boolean> {
    const held = await this.db
      .updateTable('leases')
      .set({ until: new Date(Date.now() + forMs) })
      .where('name', '=', this.name)
      .where('holder', '=', this.holder)
      .returning('isWanted')
      .executeTakeFirst();
    return held?.isWanted === false;
  }

  async requestRelease(): Promise<void> {
    await this.db.updateTable('leases').set({ isWanted: true }).where('name', '=', this.name).execute();
  }

  async release(): Promise<void> {
    await this.db
      .deleteFrom('leases')
      .where('name', '=', this.name)
      .where('holder', '=', this.holder)
      .execute();
  }
}

export async function deleteExpiredLeases(db: Queries): Promise<void> {
  await db.deleteFrom('leases').where('until', '<', new Date()).execute();
}
