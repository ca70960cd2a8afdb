import type { Queries } from '../_core/database/index.ts';
import { mapWithPauses, yieldIfBusy } from '../_core/jobs/pacing.ts';
import { SkuIndex } from './matching.ts';
import { listingKey, matchPhoto } from './photo-paths.ts';
import { listSkus } from './repository.ts';
import type { PhotoMatch } from './schemas.ts';

const SKUS_PER_QUERY = 1000;

async function loadSkus(db: Queries, organisationId: string): Promise<SkuIndex> {
  const index = new SkuIndex();
  let after: string | undefined;
  do {
    await yieldIfBusy();
    const rows = await listSkus(db, organisationId, SKUS_PER_QUERY, after);
    for (const { looseSku, ...product } of rows) if (looseSku) index.add(product, looseSku);
    after = rows[SKUS_PER_QUERY - 1]?.id;
  } while (after);
  return index;
}

/** Says which product each photo belongs to, in the order in which they should be added. Changes nothing. */
export async function matchPhotos(
  db: Queries,
  organisationId: string,
  filenames: string[],
): Promise<PhotoMatch[]> {
  const skus = await loadSkus(db, organisationId);
  const keyed = await mapWithPauses(filenames, (filename, index) => {
    const match = matchPhoto(skus, filename, index);
    return { match, key: listingKey(match) };
  });
  await yieldIfBusy();
  keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
  return mapWithPauses(keyed, ({ match }) => match);
}
