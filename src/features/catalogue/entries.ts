import { AppError } from '../_core/errors.ts';
import { isId } from '../_core/ids.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { MAX_IMAGES } from '../products/index.ts';
import { readDescription, readLine, readPublished, readUrl, splitUrls } from './cells.ts';
import type { Column } from './columns.ts';
import { ErrorList } from './error-list.ts';
import type { SheetField, SheetLayout } from './schemas.ts';
import type { SheetRow } from './sheet/limits.ts';
import { columnLetters } from './sheet/write.ts';

export interface SheetImage {
  url: string;
  /** Undefined if the sheet has no column for it. */
  alt: string | undefined;
  row: number;
  column: string;
  position: number;
}

/** What a sheet says about one product. A field that it leaves alone is undefined. */
export interface Entry {
  row: number;
  sku: string;
  /** Finds a product that has no SKU. */
  id?: string;
  name?: string;
  description?: string;
  published?: boolean;
  images: SheetImage[];
  /** Set if a cell has an error, which keeps the whole product out. */
  isRefused?: boolean;
}

/** Images without a position follow those that have one, and the images of variants come last. */
const NO_POSITION = 1e9;
const VARIANT_POSITION = 2e9;

/** Collects a sheet's rows into one entry for each product. */
export class EntryCollector {
  readonly errors = new ErrorList();
  /** How many Shopify products have no SKU, and take their handle as one. */
  handlesAsSkus = 0;
  private readonly entries = new Map<string, Entry>();
  private readonly places: Partial<Record<SheetField, number[]>>;
  private readonly altPlaces: (number | undefined)[];
  private readonly byShopId = new Map<string, Entry>();
  private readonly variations: { parent: string; entry: Entry }[] = [];

  constructor(
    private readonly columns: Column[],
    private readonly layout: SheetLayout,
    /** In separated text, a cell past the last header means that the row's cells have shifted. */
    private readonly refusesExtraCells: boolean,
  ) {
    this.places = Object.groupBy(columns.keys(), (index) => columns[index]?.field ?? 'ignore');
    const { image = [], alt = [] } = this.places;
    const numberIn = (place: number): string | undefined => /\d+/.exec(columns[place]?.header ?? '')?.[0];
    const isNumbered = alt.every(numberIn) && image.every(numberIn);
    this.altPlaces = image.map((place, order) =>
      isNumbered ? alt.find((other) => numberIn(other) === numberIn(place)) : alt[order],
    );
  }

  /** The name by which an error refers to a field's column. */
  header(field: SheetField): string {
    return this.columns[this.places[field]?.[0] ?? -1]?.header ?? (field === 'sku' ? 'SKU' : 'Name');
  }

  add(row: SheetRow): void {
    const cell = (field: SheetField): string => row.cells[this.places[field]?.[0] ?? -1]?.trim() ?? '';
    const entry = this.readEntry(row, cell);
    const handle = cell('handle');
    if (this.layout === 'woocommerce' && /\bvariation\b/.test(cell('type'))) {
      if (entry.images.length > 0) this.variations.push({ parent: cell('parent'), entry });
      return;
    }
    const key = this.layout === 'shopify' && handle ? `handle ${handle}` : this.keyFor(entry);
    const first = this.entries.get(key);
    if (first) this.merge(first, entry, key.startsWith('handle '));
    else this.entries.set(key, entry);
    if (this.layout === 'woocommerce' && handle) this.byShopId.set(`id:${handle}`, entry);
  }

  async finish(): Promise<Entry[]> {
    for (const { parent, entry } of this.variations) {
      await yieldIfBusy();
      const product = this.byShopId.get(parent) ?? this.entries.get(`sku ${parent}`);
      if (product) this.addImages(product, entry.images);
      else this.errors.add(entry.row, this.header('parent'), "This variation's product is not in the sheet.");
    }
    const entries: Entry[] = [];
    for (const [key, entry] of this.entries) {
      await yieldIfBusy();
      if (entry.isRefused) continue;
      if (!entry.sku && key.startsWith('handle ')) this.identifyByHandle(entry, key.slice('handle '.length));
      entry.images.sort((a, b) => a.position - b.position);
      entries.push(entry);
    }
    return entries;
  }

  private keyFor({ sku, id, row }: Entry): string {
    if (sku) return `sku ${sku}`;
    return id ? `id ${id}` : `row ${row}`;
  }

  /** An export gives a product without a SKU its id as the handle. */
  private identifyByHandle(entry: Entry, handle: string): void {
    if (isId(handle)) entry.id = handle;
    else {
      entry.sku = this.read(entry, 'handle', () => readLine('handle', handle, 100)) ?? '';
      this.handlesAsSkus++;
    }
  }

  private readEntry(row: SheetRow, cell: (field: SheetField) => string): Entry {
    const entry: Entry = { row: row.number, sku: '', images: [] };
    const extra = this.refusesExtraCells
      ? row.cells.findIndex((text, index) => index >= this.columns.length && text.trim())
      : -1;
    if (extra >= 0) {
      const detail = 'The row has more cells than the header. Put text that holds the separator in quotes.';
      this.errors.add(row.number, columnLetters(extra), detail);
      return { ...entry, isRefused: true };
    }
    entry.sku = this.read(entry, 'sku', () => readLine('SKU', cell('sku'), 100)) ?? '';
    entry.name = this.read(entry, 'name', () => readLine('name', cell('name'), 255)) || undefined;
    entry.published = this.read(entry, 'published', () => readPublished(cell('published')));
    // Shopify's rows for images and variants have no title, and say nothing about the description.
    if (this.places.description && (this.layout !== 'shopify' || entry.name || cell('description')))
      entry.description = this.read(entry, 'description', () =>
        readDescription(cell('description'), this.layout),
      );
    if (isId(cell('id'))) entry.id = cell('id');
    const position = Number(cell('position')) || NO_POSITION;
    for (const [order, place] of (this.places.image ?? []).entries())
      this.readImages(entry, row, place, position, this.altPlaces[order]);
    for (const place of this.places.variantImage ?? []) this.readImages(entry, row, place, VARIANT_POSITION);
    return entry;
  }

  private readImages(entry: Entry, row: SheetRow, place: number, position: number, altPlace?: number): void {
    const urls = splitUrls(row.cells[place] ?? '');
    const column = this.columns[place]?.header ?? '';
    if (urls.length === 0) return;
    const alt =
      altPlace === undefined
        ? undefined
        : this.attempt(row.number, this.columns[altPlace]?.header ?? '', () =>
            readLine('alt text', row.cells[altPlace] ?? '', 1000),
          );
    const images = urls.slice(0, MAX_IMAGES + 1).flatMap((text, index) => {
      const url = this.attempt(row.number, column, () => readUrl(text));
      return url ? [{ url, alt: index === 0 ? alt : undefined, row: row.number, column, position }] : [];
    });
    this.addImages(entry, images);
  }

  private addImages(entry: Entry, images: SheetImage[]): void {
    for (const image of images) {
      const same = entry.images.find(({ url }) => url === image.url);
      if (same) {
        if (image.position < same.position) Object.assign(same, image);
      } else if (entry.images.length < MAX_IMAGES) entry.images.push(image);
      else this.errors.add(image.row, image.column, `A product can have ${MAX_IMAGES} images.`);
    }
  }

  /** A further row of a product adds its images. It may repeat the product's fields, but not contradict them. */
  private merge(first: Entry, next: Entry, isVariant: boolean): void {
    if (next.isRefused) return;
    const fields = ['name', 'description', 'published'] as const;
    const isGiven = (value: unknown): boolean => value !== undefined && value !== '';
    const clash = fields.find((key) => isGiven(first[key]) && isGiven(next[key]) && first[key] !== next[key]);
    if (clash && !isVariant) {
      const detail = `Row ${first.row} has the same SKU with another "${this.header(clash)}", so this row is left out.`;
      this.errors.add(next.row, this.header('sku'), detail);
      return;
    }
    first.sku ||= next.sku;
    first.name ??= next.name;
    first.published ??= next.published;
    if (next.description) first.description ||= next.description;
    this.addImages(first, next.images);
  }

  private read<Value>(entry: Entry, field: SheetField, parse: () => Value): Value | undefined {
    const before = this.errors.count;
    const value = this.attempt(entry.row, this.header(field), parse);
    if (this.errors.count > before) entry.isRefused = true;
    return value;
  }

  private attempt<Value>(row: number, column: string, parse: () => Value): Value | undefined {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      this.errors.add(row, column, error.message);
      return undefined;
    }
  }
}
