import type { FileUrls } from '../delivery/index.ts';
import type { ProductFields } from '../products/schemas.ts';
import { shorten } from './cells.ts';
import type { Entry, SheetImage } from './entries.ts';
import { possibleUrlKeys } from './own-urls.ts';
import type { FetchRow, GalleryImage, ProductRow } from './repository.ts';
import type { SheetChange, SheetLayout } from './schemas.ts';

export interface StoredProduct {
  product: ProductRow;
  images: GalleryImage[];
  fetches: FetchRow[];
}

/** What importing one entry would do. */
export interface Plan {
  entry: Entry;
  /** Undefined for a new product. */
  product: ProductRow | undefined;
  fields: Partial<ProductFields>;
  newImages: SheetImage[];
  /** URLs that an earlier import failed to fetch. Trying them again does not count as a change. */
  retries: SheetImage[];
  /** The ids of fetches that an earlier import queued, and that are still to come. */
  waiting: string[];
  alts: { image: GalleryImage; alt: string; fetchId?: string }[];
  /** The gallery's image ids, if their order changes. */
  order?: string[];
}

/** A fetch that has waited this long may have lost its job, as it does in a restore. */
const STALE_MS = 6 * 60 * 60_000;

/** A cell cannot keep every line end and space, and HTML keeps even fewer. Those differences are no change. */
function isSameDescription(stored: string, given: string, layout: SheetLayout): boolean {
  const simplify = (text: string): string =>
    (layout === 'stowage' ? text.replace(/\r\n?/g, '\n') : text.replace(/\s+/g, ' ')).trim();
  return stored === given || simplify(stored) === simplify(given);
}

function changedFields(entry: Entry, product: ProductRow, layout: SheetLayout): Plan['fields'] {
  const { name, description, published } = entry;
  return {
    ...(name !== undefined && name !== product.name && { name }),
    ...(description !== undefined &&
      !isSameDescription(product.description, description, layout) && { description }),
    ...(published !== undefined && published !== product.published && { published }),
  };
}

/** Puts the listed images in the sheet's order, in the places that they hold now. */
function reorder(images: GalleryImage[], listed: GalleryImage[]): string[] | undefined {
  const queue = [...listed];
  const order = images.map((image) => (listed.includes(image) ? queue.shift() : image) as GalleryImage);
  return order.some((image, index) => image !== images[index]) ? order.map(({ id }) => id) : undefined;
}

export function planEntry(
  entry: Entry,
  stored: StoredProduct | undefined,
  layout: SheetLayout,
  urls: FileUrls,
): Plan {
  const plan: Plan = {
    entry,
    product: stored?.product,
    fields: {},
    newImages: [],
    retries: [],
    waiting: [],
    alts: [],
  };
  if (!stored) return { ...plan, newImages: entry.images };
  const listed: GalleryImage[] = [];
  for (const given of entry.images) {
    const { alt } = given;
    const keys = possibleUrlKeys(urls, given.url);
    const own = stored.images.find(({ urlKey }) => keys.includes(urlKey));
    const fetch = stored.fetches.find(({ url }) => url === given.url);
    if (own) {
      if (listed.includes(own)) continue;
      listed.push(own);
      if (alt !== undefined && alt !== own.alt) plan.alts.push({ image: own, alt });
    } else if (!fetch) plan.newImages.push(given);
    else if (fetch.state === 'fetched') {
      // An alt text that someone edited here stays until the sheet's own text changes.
      const image = stored.images.find(({ id }) => id === fetch.imageId);
      if (image && alt !== undefined && alt !== fetch.alt && alt !== image.alt)
        plan.alts.push({ image, alt, fetchId: fetch.id });
    } else if (fetch.state === 'failed' || Date.now() - fetch.queuedAt.getTime() > STALE_MS)
      plan.retries.push(given);
    else plan.waiting.push(fetch.id);
  }
  return {
    ...plan,
    fields: changedFields(entry, stored.product, layout),
    order: reorder(stored.images, listed),
  };
}

/** Returns nothing if the product stays as it is. */
export function describePlan({
  entry,
  product,
  fields,
  newImages,
  alts,
  order,
}: Plan): SheetChange | undefined {
  const changed: SheetChange['fields'] = [];
  for (const field of ['name', 'description', 'published'] as const)
    if (product && fields[field] !== undefined)
      changed.push({ field, from: shorten(String(product[field])), to: shorten(String(fields[field])) });
  for (const { image, alt } of alts)
    changed.push({ field: 'alt', from: shorten(image.alt), to: shorten(alt) });
  if (order) changed.push({ field: 'order', from: '', to: '' });
  if (product && changed.length === 0 && newImages.length === 0) return undefined;
  return {
    row: entry.row,
    sku: entry.sku || null,
    name: entry.name ?? product?.name ?? '',
    action: product ? 'update' : 'create',
    fields: changed,
    newImages: newImages.length,
  };
}
