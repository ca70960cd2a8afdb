import { SvelteMap } from 'svelte/reactivity';
import { fileExtension } from '../../../../../shared/lib/names.ts';
import { describeError } from '../../../../../shared/ui/feedback.svelte.ts';
import type { PhotoMatch, ProductOriginal } from '../../../schemas.ts';
import { hashPossibleCopies, planGallery, type Step } from './compare.ts';
import { isCompanion, isJunk, type Photo, toPhoto } from './photo.ts';
import { fetchOriginals, inBatches, matchNames } from './requests.ts';

/** A product. One without an id is created when the upload starts. */
export interface Destination {
  id?: string;
  name: string;
  sku: string | null;
}

export interface MatchedPhoto extends Photo {
  match: PhotoMatch;
}

const MAX_PHOTOS = 100_000;
const NAMES_PER_REQUEST = 2000;
const PRODUCTS_PER_REQUEST = 100;
const MAX_UNPACKED_BYTES = 1024 ** 3;

export function destinationKey({ id, sku }: Destination): string {
  return id ?? `new:${sku?.toLowerCase()}`;
}

function compareOrder({ match: a }: MatchedPhoto, { match: b }: MatchedPhoto): number {
  return a.sortKey < b.sortKey ? -1 : Number(a.sortKey > b.sortKey);
}

/** What an import would do, and the person's choices. It changes nothing on the server. */
export class Preview {
  /** What is being done, until the preview is ready. */
  activity = $state('Reading the files…');
  failure = $state('');
  photos: MatchedPhoto[] = $state.raw([]);
  companions: Photo[] = $state.raw([]);
  whenChanged: 'replace' | 'add' = $state('replace');
  private isCancelled = false;
  private readonly choices = new SvelteMap<MatchedPhoto, Destination | undefined>();
  private originals: Map<string, ProductOriginal[]> = $state.raw(new Map());

  /** Each product's photos, in gallery order. */
  readonly galleries: { product: Destination; photos: MatchedPhoto[] }[] = $derived.by(() => {
    const galleries = new Map<string, { product: Destination; photos: MatchedPhoto[] }>();
    for (const photo of this.photos.toSorted(compareOrder)) {
      const product = this.destination(photo);
      if (!product) continue;
      const gallery = galleries.get(destinationKey(product)) ?? { product, photos: [] };
      galleries.set(destinationKey(product), gallery);
      gallery.photos.push(photo);
    }
    return [...galleries.values()].sort((a, b) => ((a.product.sku ?? '') < (b.product.sku ?? '') ? -1 : 1));
  });

  readonly states: Map<MatchedPhoto, Step<MatchedPhoto>['state']> = $derived(
    new Map(
      this.galleries
        .flatMap(({ product, photos }) => planGallery(photos, this.originals.get(product.id ?? '') ?? []))
        .map(({ photo, state }) => [photo, state]),
    ),
  );

  async load(files: File[]): Promise<void> {
    try {
      const all = await this.listFiles(files);
      this.companions = all.filter(isCompanion);
      this.activity = 'Matching names to SKUs…';
      const matched: MatchedPhoto[] = [];
      for (const batch of inBatches(
        all.filter((photo) => !isCompanion(photo)),
        NAMES_PER_REQUEST,
      ))
        for (const match of await matchNames(batch.map(({ path }) => path)))
          matched.push({ ...(batch[match.index] as Photo), match });
      this.photos = matched;
      await this.compare(this.galleries);
    } catch (error) {
      this.failure = describeError(error);
    }
    this.activity = '';
  }

  cancel(): void {
    this.isCancelled = true;
  }

  destination(photo: MatchedPhoto): Destination | undefined {
    if (this.choices.has(photo)) return this.choices.get(photo);
    return photo.match.status === 'matched' ? photo.match.products[0] : undefined;
  }

  async assign(photo: MatchedPhoto, product: Destination | undefined): Promise<void> {
    this.choices.set(photo, product);
    if (product?.id) await this.compare(this.galleries.filter((other) => other.product.id === product.id));
  }

  private async listFiles(files: File[]): Promise<Photo[]> {
    const lists: Photo[][] = [];
    let count = 0;
    for (const [at, file] of files.entries()) {
      // Asking a file for its size blocks on the disk.
      if (at % 50 === 49) await new Promise((resolve) => setTimeout(resolve));
      const photo = toPhoto(file);
      if (isJunk(photo.path)) continue;
      const list =
        fileExtension(file.name) === 'zip'
          ? await (await import('./zip.ts')).readZip(file, photo.path, MAX_PHOTOS, MAX_UNPACKED_BYTES)
          : [photo];
      lists.push(list);
      count += list.length;
      if (count > MAX_PHOTOS) throw new Error('An import can have 100,000 files. Please split this one.');
    }
    return lists.flat();
  }

  private async compare(galleries: Preview['galleries']): Promise<void> {
    const found = new Map<string, ProductOriginal[]>();
    for (const batch of inBatches(galleries, PRODUCTS_PER_REQUEST)) {
      const originals = await fetchOriginals(batch.flatMap(({ product }) => product.id ?? []));
      const byProduct = Map.groupBy(originals, ({ productId }) => productId);
      for (const {
        product: { id = '' },
        photos,
      } of batch) {
        if (this.isCancelled) return;
        if (this.activity)
          this.activity = `Looking for photos that are already there: ${found.size} of ${galleries.length} products…`;
        found.set(id, byProduct.get(id) ?? []);
        await hashPossibleCopies(photos, byProduct.get(id) ?? []);
      }
    }
    this.originals = new Map([...this.originals, ...found]);
  }
}
