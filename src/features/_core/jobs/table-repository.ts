import type { Queries, Row } from '../database/index.ts';
import { newId } from '../ids.ts';

export async function insertJob(db: Queries, name: string, payload: object): Promise<void> {
  await db
    .insertInto('jobs')
    .values({ id: newId(), name, payload: JSON.stringify(payload), attempts: 0, runAt: new Date() })
    .execute();
}

export function countJobs(db: Queries): Promise<{ name: string; total: number; waiting: number }[]> {
  return db
    .selectFrom('jobs')
    .select((row) => [
      'name',
      row.fn.countAll<number>().as('total'),
      row.fn.count<number>('runAt').as('waiting'),
    ])
    .groupBy('name')
    .execute();
}

export function listFailedJobs(db: Queries, limit: number): Promise<Row<'jobs'>[]> {
  return db
    .selectFrom('jobs')
    .selectAll()
    .where('runAt', 'is', null)
    .orderBy('id', 'desc')
    .limit(limit)
    .execute();
}

/** Returns whether a failed job has this id. */
export async function retryFailedJob(db: Queries, id: string): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('jobs')
    .set({ runAt: new Date() })
    .where('id', '=', id)
    .where('runAt', 'is', null)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}

/** Takes the job that has been due for longest, and hides it from other workers until `leaseEnd`. */
export async function claimJob(db: Queries, name: string, leaseEnd: Date): Promise<Row<'jobs'> | undefined> {
  const due = db
    .selectFrom('jobs')
    .select('id')
    .where('name', '=', name)
    .where('runAt', '<=', new Date())
    .orderBy('runAt')
    .limit(1);
  // An idle worker only reads, so it neither takes the write lock nor waits for it.
  if (!(await due.executeTakeFirst())) return undefined;
  return db
    .updateTable('jobs')
    .set((row) => ({ runAt: leaseEnd, attempts: row('attempts', '+', 1) }))
    .where('id', '=', due)
    .returningAll()
    .executeTakeFirst();
}

export async function updateJob(
  db: Queries,
  id: string,
  changes: { runAt: Date | null; error?: string },
): Promise<void> {
  await db.updateTable('jobs').set(changes).where('id', '=', id).execute();
}

export async function deleteJob(db: Queries, id: string): Promise<void> {
  await db.deleteFrom('jobs').where('id', '=', id).execute();
}
