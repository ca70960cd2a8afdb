import { StowageError } from '../../../../../client/errors.ts';
import { call, stowage } from '../../../../../shared/ui/api.ts';
import { describeError } from '../../../../../shared/ui/feedback.svelte.ts';
import type { Product } from '../../../schemas.ts';
import { attachImage } from '../upload-images.ts';
import { hashPossibleCopies, planGallery, type Step } from './compare.ts';
import type { Photo } from './photo.ts';
import type { Preview } from './preview.svelte.ts';
import { fetchOriginals } from './requests.ts';

type Gallery = Preview['galleries'][number];

const PRODUCTS_AT_ONCE = 4;
const RETRY_SECONDS = 120;

/** Whether every other photo would fail in the same way. */
function stopsEverything(error: unknown): boolean {
  if (!(error instanceof StowageError)) return false;
  return (
    ['connection_failed', 'quota_exceeded'].includes(error.code) || [401, 429, 507].includes(error.status)
  );
}

function warnBeforeLeaving(event: Event): void {
  event.preventDefault();
}

/**
 * Uploads several galleries at once, and each gallery's photos one after another, so that they keep their
 * order. Each gallery is compared again just before its turn, so a second run does only what is left.
 */
export class ImportRun {
  status: 'running' | 'stopped' | 'finished' = $state('running');
  counts = $state({ added: 0, replaced: 0, identical: 0 });
  failures: { path: string; reason: string }[] = $state.raw([]);
  /** Why the run stopped by itself. */
  interruption = $state('');
  readonly total: number;
  private readonly controller = new AbortController();

  constructor(private readonly preview: Preview) {
    this.total = preview.states.size;
  }

  get handled(): number {
    return this.counts.added + this.counts.replaced + this.counts.identical + this.failures.length;
  }

  async start(): Promise<void> {
    const queue = this.preview.galleries.values();
    const { signal } = this.controller;
    addEventListener('beforeunload', warnBeforeLeaving);
    const work = async (): Promise<void> => {
      for (const gallery of queue) if (!signal.aborted) await this.fill(gallery);
    };
    await Promise.all(Array.from({ length: PRODUCTS_AT_ONCE }, work));
    removeEventListener('beforeunload', warnBeforeLeaving);
    this.status = signal.aborted ? 'stopped' : 'finished';
  }

  stop(): void {
    this.controller.abort();
  }

  private async fill({ product, photos }: Gallery): Promise<void> {
    let done = 0;
    try {
      const { name, sku } = product;
      product.id ??= (await call<Product>('POST', '/api/products?distinctSku=true', { name, sku })).id;
      const originals = await fetchOriginals([product.id]);
      await hashPossibleCopies(photos, originals);
      for (const step of planGallery(photos, originals)) {
        await this.send(product.id, step);
        done++;
      }
    } catch (error) {
      if (this.controller.signal.aborted) return;
      if (!stopsEverything(error)) return this.fail(photos.slice(done), error);
      this.interruption = describeError(error);
      this.stop();
    }
  }

  /** Throws if another try may succeed. The gallery's later photos must then wait, to keep their order. */
  private async send(productId: string, { photo, state, imageId }: Step<Photo>): Promise<void> {
    const { signal } = this.controller;
    signal.throwIfAborted();
    if (state === 'identical') {
      this.counts.identical++;
      return;
    }
    const replaced = this.preview.whenChanged === 'replace' ? imageId : undefined;
    try {
      const upload = stowage.createUpload(await photo.read(), { path: 'products/', temporary: true });
      const { id } = await upload.send({ signal, retryFor: RETRY_SECONDS });
      await attachImage(productId, id, replaced);
      this.counts[replaced ? 'replaced' : 'added']++;
    } catch (error) {
      const isPassing = error instanceof StowageError && error.status >= 500;
      if (signal.aborted || isPassing || stopsEverything(error)) throw error;
      this.fail([photo], error);
    }
  }

  private fail(photos: Photo[], error: unknown): void {
    const reason = describeError(error);
    this.failures = [...this.failures, ...photos.map(({ path }) => ({ path, reason }))];
  }
}
