import type { Queries } from '../_core/database/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { FileUrls } from '../delivery/index.ts';
import { findImportedProducts, skuCaseKey } from '../products/index.ts';
import { isScientific } from './cells.ts';
import type { Entry } from './entries.ts';
import { type Plan, planEntry } from './plan.ts';
import type { Sheet } from './reader.ts';
import { listFetches, listGalleryImages, type ProductRow } from './repository.ts';

type Refusal = [field: 'sku' | 'name', detail: string];

const NO_SKU: Refusal = ['sku', 'The row has no SKU. Products are matched by it, so each needs one.'];

/** Compares a sheet's entries with the stored products, a batch at a time. It changes nothing. */
export class Planner {
  /** The entries that were accepted so far, by their SKU in lower case. */
  private readonly accepted = new Map<string, Entry>();

  constructor(
    private readonly db: Queries,
    private readonly urls: FileUrls,
    private readonly organisationId: string,
    private readonly sheet: Sheet,
  ) {}

  async plan(entries: Entry[]): Promise<Plan[]> {
    const { collector, layout } = this.sheet;
    const candidates = await findImportedProducts(this.db, this.organisationId, {
      skus: entries.map(({ sku }) => sku).filter(Boolean),
      ids: entries.flatMap(({ sku, id }) => (!sku && id) || []),
    });
    const byLowerSku = Map.groupBy(candidates, ({ sku }) => sku && skuCaseKey(sku));
    const ids = entries.some(({ images }) => images.length > 0) ? candidates.map(({ id }) => id) : [];
    const images = Map.groupBy(await listGalleryImages(this.db, ids), ({ productId }) => productId);
    await yieldIfBusy();
    const fetches = Map.groupBy(await listFetches(this.db, ids), ({ productId }) => productId);
    const plans: Plan[] = [];
    for (const entry of entries) {
      await yieldIfBusy();
      const alike = byLowerSku.get(skuCaseKey(entry.sku)) ?? [];
      const product = entry.sku
        ? alike.find(({ sku }) => sku === entry.sku)
        : candidates.find(({ id }) => id === entry.id);
      const refusal = this.checkRepeat(entry, product) ?? (product ? undefined : this.checkNew(entry, alike));
      if (refusal) {
        collector.errors.add(entry.row, collector.header(refusal[0]), refusal[1]);
        continue;
      }
      if (entry.sku) this.accepted.set(skuCaseKey(entry.sku), entry);
      const stored = product && {
        product,
        images: images.get(product.id) ?? [],
        fetches: fetches.get(product.id) ?? [],
      };
      plans.push(planEntry(entry, stored, layout, this.urls));
    }
    return plans;
  }

  private checkRepeat({ sku }: Entry, product: ProductRow | undefined): Refusal | undefined {
    const earlier = this.accepted.get(skuCaseKey(sku));
    if (earlier?.sku === sku) return ['sku', `Row ${earlier.row} already has the SKU "${sku}".`];
    // Stored SKUs that differ only by case stay, and each can still be updated.
    if (!earlier || product) return undefined;
    return ['sku', `"${sku}" differs only by case from "${earlier.sku}" in row ${earlier.row}.`];
  }

  private checkNew({ sku, name }: Entry, alike: ProductRow[]): Refusal | undefined {
    if (!sku) return NO_SKU;
    if (isScientific(sku))
      return [
        'sku',
        `A spreadsheet has turned this SKU into ${sku}, and its digits are lost. Format the column as text, and enter it again.`,
      ];
    if (alike[0]) return ['sku', `"${sku}" differs only by case from the existing SKU "${alike[0].sku}".`];
    return name ? undefined : ['name', `No product has the SKU "${sku}", and a new one needs a name.`];
  }
}
