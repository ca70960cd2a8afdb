import { MiB } from '../../shared/lib/bytes.ts';
import { pluralise } from '../../shared/lib/text.ts';
import { type Actor, refreshActor } from '../_core/auth/index.ts';
import { isUniqueViolation } from '../_core/database/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import type { FileUrls } from '../delivery/index.ts';
import { type Galleries, insertImportedProducts, updateImportedProduct } from '../products/index.ts';
import type { Entry } from './entries.ts';
import type { ImageFetches } from './fetches.ts';
import { describePlan, type Plan } from './plan.ts';
import { Planner } from './planner.ts';
import { hasKeyColumn, readSheet, type Sheet } from './reader.ts';
import { updateFetches } from './repository.ts';
import type { SheetImport, SheetImportOptions } from './schemas.ts';
import { invalidSheet, MAX_SHEET_BYTES, sheetTooLarge } from './sheet/limits.ts';

export interface SheetFile {
  body: ByteSource;
  /** The size that the sender announced, if any. */
  size?: number;
}

const MAX_LISTED_CHANGES = 200;
/** A batch is one transaction. These sizes keep it to a few milliseconds. */
const BATCH = { entries: 100, images: 150, updates: 10 };
const NO_SKU_COLUMN = 'No column holds the SKU. Give that column the header "SKU", or choose it yourself.';

/** A ZIP is read from its end, so the file is held whole. Memory that is not written to costs nothing. */
async function readWhole({ body, size }: SheetFile): Promise<Buffer> {
  const tooLarge = (): AppError => sheetTooLarge(`${MAX_SHEET_BYTES / MiB} MiB`);
  if ((size ?? 0) > MAX_SHEET_BYTES) throw tooLarge();
  const bytes = Buffer.allocUnsafeSlow(size || MAX_SHEET_BYTES);
  let length = 0;
  for await (const chunk of body) {
    if (length + chunk.length > bytes.length) throw tooLarge();
    bytes.set(chunk, length);
    length += chunk.length;
  }
  return bytes.subarray(0, length);
}

function* inBatches(entries: Entry[]): Generator<Entry[]> {
  let batch: Entry[] = [];
  let images = 0;
  for (const entry of entries) {
    images += entry.images.length;
    if (batch.push(entry) < BATCH.entries && images < BATCH.images) continue;
    yield batch;
    batch = [];
    images = 0;
  }
  if (batch.length > 0) yield batch;
}

function needsWriting({ product, fields, newImages, retries, waiting }: Plan): boolean {
  return !product || Object.keys(fields).length + newImages.length + retries.length + waiting.length > 0;
}

/** Creates and updates products from a sheet. An import that is interrupted can simply be run again. */
export class SheetImports {
  /** An organisation's imports run one after another, so that each sees what the one before it stored. */
  private readonly queues = new Map<string, Promise<unknown>>();

  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly urls: FileUrls,
    private readonly galleries: Galleries,
    private readonly fetches: ImageFetches,
  ) {}

  /** `readOptions` is called once the file is read, because a form's fields may follow it. */
  async import(actor: Actor, file: SheetFile, readOptions: () => SheetImportOptions): Promise<SheetImport> {
    const { organisationId } = actor;
    const before = this.queues.get(organisationId) ?? Promise.resolve();
    const result = before.then(async () => {
      const sheet = await readSheet(await readWhole(file), readOptions());
      return this.run(actor, sheet, readOptions());
    });
    const settled = result.catch(() => {});
    this.queues.set(organisationId, settled);
    await settled;
    if (this.queues.get(organisationId) === settled) this.queues.delete(organisationId);
    return result;
  }

  private async run(actor: Actor, sheet: Sheet, { dryRun }: SheetImportOptions): Promise<SheetImport> {
    const { collector, warnings, ...shape } = sheet;
    const id = dryRun ? null : newId();
    const counts = { created: 0, updated: 0, unchanged: 0, imagesToFetch: 0 };
    const changes: SheetImport['changes'] = [];
    if (!hasKeyColumn(sheet)) {
      if (!dryRun) throw invalidSheet(NO_SKU_COLUMN);
      // A preview still lists the columns, so that the right one can be chosen.
      const errors = [{ row: sheet.headerRow, column: 'SKU', detail: NO_SKU_COLUMN }];
      return { ...counts, errors, errorCount: 1, warnings, changes, id, ...shape };
    }
    const planner = new Planner(this.core.database.queries, this.urls, actor.organisationId, sheet);
    for (const entries of inBatches(await collector.finish())) {
      await yieldIfBusy();
      const plans = await planner.plan(entries);
      const refused = id ? await this.apply(actor, id, plans, sheet) : undefined;
      for (const plan of plans.filter((candidate) => !refused?.has(candidate))) {
        const change = describePlan(plan);
        counts[!change ? 'unchanged' : plan.product ? 'updated' : 'created']++;
        counts.imagesToFetch += plan.newImages.length + plan.retries.length + plan.waiting.length;
        if (change && changes.length < MAX_LISTED_CHANGES) changes.push(change);
      }
    }
    if (collector.handlesAsSkus > 0)
      warnings.push(
        `The handle stands in for the SKU of ${pluralise(collector.handlesAsSkus, 'product')} without one.`,
      );
    const { errors } = collector;
    return { ...counts, errors: errors.list(), errorCount: errors.count, warnings, changes, id, ...shape };
  }

  /** Returns the plans that were refused, after adding each to the sheet's errors. */
  private async apply(
    given: Actor,
    importId: string,
    plans: Plan[],
    { collector }: Sheet,
  ): Promise<Set<Plan>> {
    const actor = await refreshActor(this.core.database.queries, given);
    const refused = new Set<Plan>();
    /** If a group is refused, its plans are tried one by one to find the one at fault. */
    const attempt = async (group: Plan[], work: (group: Plan[]) => Promise<void>): Promise<void> => {
      const [first] = group;
      if (!first) return;
      await yieldIfBusy();
      await work(group).catch(async (error) => {
        const isTaken = isUniqueViolation(error) || hasCode(error, 'sku_taken');
        if (!isTaken && (!(error instanceof AppError) || /unavailable|internal|full/.test(error.kind)))
          throw error;
        if (group.length > 1) for (const plan of group) await attempt([plan], work);
        else {
          const field = first.fields.published === undefined ? 'sku' : 'published';
          const detail = isTaken
            ? 'Someone has just added a product with this SKU. Import again.'
            : error.message;
          collector.errors.add(first.entry.row, collector.header(field), detail);
          refused.add(first);
        }
      });
    };
    const write = (group: Plan[]): Promise<void> => this.write(actor, importId, group);
    const updates = plans.filter((plan) => plan.product && needsWriting(plan));
    await attempt(
      plans.filter(({ product }) => !product),
      write,
    );
    for (let start = 0; start < updates.length; start += BATCH.updates)
      await attempt(updates.slice(start, start + BATCH.updates), write);
    for (const plan of plans)
      if (!refused.has(plan) && (plan.order || plan.alts.length > 0))
        await attempt([plan], () => this.editGallery(actor, plan));
    return refused;
  }

  private write(actor: Actor, importId: string, plans: Plan[]): Promise<void> {
    return this.galleries.transact(async (trx) => {
      const added = plans.filter(({ product }) => !product);
      const fields = added.map(({ entry: { sku, name = '', description, published } }) => ({
        sku,
        name,
        description,
        published,
      }));
      const newIds = await insertImportedProducts(trx, actor, fields);
      for (const { product, fields } of plans)
        if (product) await updateImportedProduct(trx, actor, this.galleries, product.id, fields);
      const wanted = plans.map((plan) => ({
        productId: plan.product?.id ?? (newIds[added.indexOf(plan)] as string),
        images: plan.entry.images.filter(
          (image) => plan.newImages.includes(image) || plan.retries.includes(image),
        ),
      }));
      await this.fetches.queue(trx, actor, importId, wanted);
      await updateFetches(
        trx,
        plans.flatMap(({ waiting }) => waiting),
        { importId },
      );
    }, actor);
  }

  private async editGallery(actor: Actor, { product, alts, order }: Plan): Promise<void> {
    if (!product) return;
    for (const { image, alt, fetchId } of alts) {
      await yieldIfBusy();
      await this.galleries.update(actor, product.id, image.id, { alt: () => alt });
      if (fetchId) await updateFetches(this.core.database.queries, [fetchId], { alt });
    }
    if (order) await this.galleries.reorder(actor, product.id, order);
  }
}
