import type { SelectQueryBuilder } from 'kysely';
import { prepared, type Queries, type Row, type Tables, type Transaction } from '../../database/index.ts';
import type { Analysis } from '../../images/index.ts';
import type { Keep, Written } from '../batch.ts';

export interface Variant {
  sourceId: string;
  recipe: string;
  blobId: string;
  width: number;
  height: number;
  size: number;
  sha256: string;
}

export interface WrittenVariant {
  /** Several recipes share one object when the image is so small that their results are identical. */
  recipes: string[];
  width: number;
  height: number;
  written: Written;
}

function variants(db: Queries): SelectQueryBuilder<Tables, 'variants' | 'blobs', Variant> {
  return db
    .selectFrom('variants')
    .innerJoin('blobs', 'blobs.id', 'variants.blobId')
    .select(['sourceId', 'recipe', 'blobId', 'width', 'height', 'size', 'sha256']);
}

const selectBySource = prepared((db, { sourceId }: { sourceId: string }) =>
  variants(db).where('sourceId', '=', sourceId),
);

export async function listVariants(db: Queries, sourceIds: string[]): Promise<Variant[]> {
  const [sourceId, second] = sourceIds;
  if (!sourceId) return [];
  return second
    ? variants(db).where('sourceId', 'in', sourceIds).execute()
    : selectBySource(db, { sourceId });
}

const updateAnalysis = prepared(
  (db, { id, ...changes }: { id: string; analysis: string; extractedText: string | null }) =>
    db.updateTable('blobs').set(changes).where('id', '=', id),
);

const upsertVariant = prepared((db, row: Row<'variants'>) =>
  db
    .insertInto('variants')
    .values(row)
    .onConflict((conflict) =>
      conflict
        .columns(['sourceId', 'recipe'])
        .doUpdateSet({ blobId: row.blobId, width: row.width, height: row.height }),
    ),
);

/**
 * Saves the analysis and the variants of `source`, which `trx` must have locked. An existing variant is
 * replaced only if it is damaged. Returns the ids of the replaced blobs, which the caller must release.
 */
export async function keepVariants(
  trx: Transaction,
  keep: Keep,
  source: Row<'blobs'>,
  decoded: { analysis: Analysis; variants: WrittenVariant[] },
): Promise<string[]> {
  const present = await listVariants(trx, [source.id]);
  if (present.length === 0) {
    const { text, ...analysis } = decoded.analysis;
    await updateAnalysis(trx, {
      id: source.id,
      analysis: JSON.stringify(analysis),
      extractedText: text ?? null,
    });
  }
  const damaged = await findDamagedBlobs(
    trx,
    present.map((variant) => variant.blobId),
  );
  const sound = new Set(present.filter(({ blobId }) => !damaged.has(blobId)).map(({ recipe }) => recipe));
  for (const { recipes, width, height, written } of decoded.variants) {
    const wanted = recipes.filter((recipe) => !sound.has(recipe));
    if (wanted.length === 0) continue;
    const { id: blobId, organisationId } = await keep(written);
    for (const recipe of wanted)
      await upsertVariant(trx, { organisationId, sourceId: source.id, recipe, blobId, width, height });
  }
  return [...damaged];
}

export async function saveAnalysis(db: Queries, blobId: string, analysis: Analysis): Promise<void> {
  await db
    .updateTable('blobs')
    .set({ analysis: JSON.stringify(analysis) })
    .where('id', '=', blobId)
    .execute();
}

/** Removes the variants of a locked blob, and returns their blobs, which the caller must release. */
export async function deleteVariants(trx: Transaction, sourceId: string): Promise<string[]> {
  const rows = await trx
    .deleteFrom('variants')
    .where('sourceId', '=', sourceId)
    .returning('blobId')
    .execute();
  return rows.map((row) => row.blobId);
}

async function findDamagedBlobs(db: Queries, blobIds: string[]): Promise<Set<string>> {
  if (blobIds.length === 0) return new Set();
  const rows = await db
    .selectFrom('blobLocations')
    .select('blobId')
    .where('blobId', 'in', blobIds)
    .where('damage', 'is not', null)
    .execute();
  return new Set(rows.flatMap((row) => row.blobId ?? []));
}
