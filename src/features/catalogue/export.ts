import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type FileAddress, type FileUrls, PRESET_FILE_NAME, renditionFileName } from '../delivery/index.ts';
import type { Presets } from '../presets/index.ts';
import type { Preset } from '../presets/schemas.ts';
import { type Extent, LAYOUTS } from './layouts.ts';
import { listGalleryImages, listOutlines, listProducts } from './repository.ts';
import type { SheetExportOptions, SheetExportSummary } from './schemas.ts';
import { writeCsv, writeXlsx, XLSX_TYPE } from './sheet/write.ts';

export interface ExportedSheet extends SheetExportSummary {
  name: string;
  mimeType: string;
  chunks: Uint8Array[];
}

const PRODUCTS_PER_BATCH = 50;
const OUTLINES_PER_BATCH = 1000;

async function* inPages<Item extends { id: string }>(
  read: (after: string | undefined) => Promise<Item[]>,
  isWanted: (item: Item) => boolean,
): AsyncGenerator<Item[]> {
  for (let page = await read(undefined); page.length > 0; page = await read(page.at(-1)?.id)) {
    yield page.filter(isWanted);
    await yieldIfBusy();
  }
}

/** Without a preset, this is the `url` of a product's image. */
function imageAddress(urlKey: string, preset: Preset | undefined): FileAddress {
  if (!preset) return { urlKey, fileName: renditionFileName('md', 'image/webp') };
  // A watermarked image gets the kind of link from which the clean image cannot be derived.
  const fileName = preset.transform.watermark ? PRESET_FILE_NAME : renditionFileName('full', 'image/webp');
  return { urlKey, fileName, transform: { preset: preset.name } };
}

/** Writes an organisation's products as a sheet. Its URLs are the public ones, which do not expire. */
export class SheetExports {
  private readonly db: Queries;

  constructor(
    core: Pick<Core, 'database'>,
    private readonly urls: FileUrls,
    private readonly presets: Presets,
  ) {
    this.db = core.database.queries;
  }

  async summarise({ organisationId }: Actor, published?: boolean): Promise<SheetExportSummary & Extent> {
    const totals = { products: 0, drafts: 0, mostImages: 0, hasProductWithoutSku: false };
    const pages = inPages(
      (after) => listOutlines(this.db, organisationId, after, OUTLINES_PER_BATCH),
      (product) => product.published === (published ?? product.published),
    );
    for await (const page of pages)
      for (const product of page) {
        totals.products++;
        if (!product.published) totals.drafts++;
        totals.mostImages = Math.max(totals.mostImages, Number(product.imageCount));
        totals.hasProductWithoutSku ||= !product.sku;
      }
    return totals;
  }

  async export(actor: Actor, options: SheetExportOptions = {}): Promise<ExportedSheet> {
    const { format = 'csv', layout: layoutName = 'stowage', published } = options;
    const preset = options.preset ? await this.presets.get(actor, options.preset) : undefined;
    const { products, drafts, ...extent } = await this.summarise(actor, published);
    const layout = LAYOUTS[layoutName](extent);
    const { db, urls } = this;
    async function* rows(): AsyncGenerator<string[][]> {
      yield [layout.header];
      const pages = inPages(
        (after) => listProducts(db, actor.organisationId, after, PRODUCTS_PER_BATCH),
        (product) => product.published === (published ?? product.published),
      );
      for await (const page of pages) {
        const images = await listGalleryImages(
          db,
          page.map(({ id }) => id),
        );
        const galleries = Map.groupBy(images, ({ productId }) => productId);
        yield page.flatMap((product) =>
          layout.rows(
            product,
            (galleries.get(product.id) ?? []).map(({ urlKey, alt }) => ({
              url: urls.public(imageAddress(urlKey, preset)),
              alt,
            })),
          ),
        );
      }
    }
    // WooCommerce removes the apostrophe before a formula, but would keep one before a number.
    const protect = { numbers: layoutName !== 'woocommerce' };
    return {
      products,
      drafts,
      name: `products${layoutName === 'stowage' ? '' : `-${layoutName}`}.${format}`,
      mimeType: format === 'xlsx' ? XLSX_TYPE : 'text/csv',
      chunks: await (format === 'xlsx' ? writeXlsx(rows()) : writeCsv(rows(), protect)),
    };
  }
}
