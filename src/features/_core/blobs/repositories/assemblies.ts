import type { Queries, Row, Transaction } from '../../database/index.ts';
import { LOCATION_COLUMNS, type Location } from './locations.ts';

export type AssemblyRow = Row<'assemblies'>;
export type Assembly = Omit<AssemblyRow, 'locationId'> & { location: Location };
export type SlotRow = Row<'assemblySlots'>;

const ROWS_PER_INSERT = 1000;

export async function findAssembly(db: Queries, id: string): Promise<Assembly | undefined> {
  const row = await db
    .selectFrom('assemblies')
    .innerJoin('blobLocations', 'blobLocations.id', 'assemblies.locationId')
    .select(['assemblies.organisationId', 'handle', 'partSize', 'isDirect', 'isClosed', ...LOCATION_COLUMNS])
    .where('assemblies.id', '=', id)
    .executeTakeFirst();
  if (!row) return undefined;
  const { organisationId, handle, partSize, isDirect, isClosed, ...location } = row;
  return { id, organisationId, handle, partSize, isDirect, isClosed, location };
}

export function lockAssembly(trx: Transaction, id: string): Promise<AssemblyRow | undefined> {
  return trx.selectFrom('assemblies').selectAll().where('id', '=', id).forUpdate().executeTakeFirst();
}

/** Returns false if the upload has an assembly already. */
export async function insertAssembly(trx: Transaction, assembly: AssemblyRow): Promise<boolean> {
  const inserted = await trx
    .insertInto('assemblies')
    .values(assembly)
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .execute();
  return inserted.length > 0;
}

export async function closeAssembly(db: Queries, id: string): Promise<void> {
  await db.updateTable('assemblies').set({ isClosed: true }).where('id', '=', id).execute();
}

export async function deleteAssembly(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('assemblySlots').where('assemblyId', '=', id).execute();
  await trx.deleteFrom('assemblies').where('id', '=', id).execute();
}

/** Returns the numbers of the slots that were still free. */
export async function insertSlots(
  trx: Transaction,
  { id: assemblyId, organisationId }: Assembly,
  slots: Pick<SlotRow, 'number' | 'size'>[],
): Promise<number[]> {
  const numbers: number[] = [];
  for (let start = 0; start < slots.length; start += ROWS_PER_INSERT) {
    const rows = slots
      .slice(start, start + ROWS_PER_INSERT)
      .map(({ number, size }) => ({ assemblyId, organisationId, number, size, receipt: null }));
    const inserted = await trx
      .insertInto('assemblySlots')
      .values(rows)
      .onConflict((conflict) => conflict.doNothing())
      .returning('number')
      .execute();
    numbers.push(...inserted.map(({ number }) => number));
  }
  return numbers;
}

export function listSlots(db: Queries, id: string): Promise<Pick<SlotRow, 'number' | 'size' | 'receipt'>[]> {
  return db
    .selectFrom('assemblySlots')
    .select(['number', 'size', 'receipt'])
    .where('assemblyId', '=', id)
    .orderBy('number')
    .execute();
}

export async function saveReceipt(
  trx: Transaction,
  id: string,
  number: number,
  receipt: string | null,
): Promise<void> {
  await trx
    .updateTable('assemblySlots')
    .set({ receipt })
    .where('assemblyId', '=', id)
    .where('number', '=', number)
    .execute();
}

/** Keeps a key's row until this time even if its object is deleted, because the store may still write it. */
export async function holdLocation(db: Queries, id: string, heldUntil: Date): Promise<void> {
  await db.updateTable('blobLocations').set({ heldUntil }).where('id', '=', id).execute();
}
