import type { Queries, Row } from '../../_core/database/index.ts';

export type WatermarkRow = Pick<Row<'assets'>, 'blobId' | 'mimeType' | 'focalPoint' | 'edit' | 'trashedAt'> &
  Pick<Row<'blobs'>, 'size' | 'sha256' | 'analysis' | 'verdict' | 'finding'>;

export function findPresetRow(
  db: Queries,
  organisationId: string,
  name: string,
): Promise<Pick<Row<'presets'>, 'transform'> | undefined> {
  return db
    .selectFrom('presets')
    .select('transform')
    .where('organisationId', '=', organisationId)
    .where('name', '=', name)
    .executeTakeFirst();
}

export function findWatermark(
  db: Queries,
  organisationId: string,
  id: string,
): Promise<WatermarkRow | undefined> {
  return db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .select(['blobId', 'mimeType', 'focalPoint', 'edit', 'trashedAt'])
    .select(['blobs.size', 'sha256', 'analysis', 'verdict', 'finding'])
    .where('assets.organisationId', '=', organisationId)
    .where('assets.id', '=', id)
    .executeTakeFirst();
}
