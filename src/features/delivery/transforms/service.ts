import { join } from 'node:path';
import { listVariants, type Variant } from '../../_core/blobs/index.ts';
import { isId } from '../../_core/ids.ts';
import { FULL, planFor, type RenderPlan, type TransformSpec } from '../../_core/images/index.ts';
import type { Core } from '../../_core/index.ts';
import { type Content, contentOfBytes } from '../content.ts';
import { existingBlobs } from '../repository.ts';
import { cacheKey, ResultCache } from './cache.ts';
import type { TransformSource } from './spec.ts';

/** Scaling down by this much washes out the marks that a copy's own compression left. */
const MARGIN = 1.25;

/** The smallest copy that keeps the result's quality, or nothing if only the original does. */
export function pickSource(
  { analysis }: TransformSource,
  { scaled, quality }: RenderPlan,
  variants: Variant[],
): Variant | undefined {
  const covers = (variant: Variant, margin: number): boolean =>
    variant.width >= scaled.width * margin && variant.height >= scaled.height * margin;
  const full = variants.find(({ recipe }) => recipe === FULL.name);
  const roomy = variants.toSorted((a, b) => a.width - b.width).find((variant) => covers(variant, MARGIN));
  if (analysis.rendition === 'preview') return roomy ?? full;
  if (quality > FULL.quality) return undefined;
  // An original no larger than the copy costs no more to decode.
  return roomy ?? (full && covers(full, 1) && full.width < analysis.size.width ? full : undefined);
}

/** Computes each result once: equal requests share the work, and later ones find it on disk. */
export class Transforms {
  private readonly cache: ResultCache;
  private readonly underWay = new Map<string, Promise<Content>>();

  constructor(private readonly core: Core) {
    this.cache = new ResultCache(
      join(core.config.home, 'cache'),
      core.keyring,
      core.config.images.cacheSize,
      core.log,
    );
  }

  render(subject: TransformSource, wish: TransformSpec): Promise<Content> {
    const plan = planFor(subject.analysis.size, wish);
    const key = cacheKey(subject.blobId, plan);
    const result =
      this.underWay.get(key) ??
      this.findOrCompute(key, subject, plan).finally(() => this.underWay.delete(key));
    this.underWay.set(key, result);
    return result;
  }

  sweep(): Promise<void> {
    return this.cache.sweep((ids) => existingBlobs(this.core.database.queries, ids.filter(isId)));
  }

  private async findOrCompute(key: string, subject: TransformSource, plan: RenderPlan): Promise<Content> {
    const version = key.slice(key.indexOf('/') + 1).replace(/\W/g, '');
    const cached = await this.cache.find(key);
    if (cached) return { ...cached, version };

    const { database, ledger, images } = this.core;
    const copy = pickSource(subject, plan, await listVariants(database.queries, [subject.blobId]));
    ledger.reads.note((copy ?? subject).blobId);
    const bytes = await images.transform(
      () => ledger.localBlob((copy ?? subject).blobId),
      copy ? 'image/webp' : subject.mimeType,
      plan,
    );
    await this.cache.keep(key, bytes);
    return contentOfBytes(bytes, version);
  }
}
