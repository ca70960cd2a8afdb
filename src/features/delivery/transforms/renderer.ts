import { join } from 'node:path';
import { listVariants, type Variant } from '../../_core/blobs/index.ts';
import {
  ANALYSIS_VERSION,
  applyEdit,
  FULL,
  type OpenFile,
  type Overlay,
  planFor,
  RECIPES,
  type RenderPlan,
  resultSize,
  type TransformSpec,
} from '../../_core/images/index.ts';
import type { AssetMetadata } from '../../_core/images/schemas.ts';
import type { Core } from '../../_core/index.ts';
import { DiskCache, resultKey } from '../cache/disk.ts';
import { type Content, contentOfBytes, readAllBytes } from '../content.ts';
import type { TransformSource } from './spec.ts';
import { placeWatermark, type Watermark } from './watermark.ts';

/** The steps that need another look at a picture before the transform can be planned. */
export interface RenderOptions {
  /** How far a pixel may differ from the border's colour and still be trimmed. */
  trimTolerance?: number;
  watermark?: Watermark;
}

/** Scaling a stored copy down by this factor hides the artefacts of its own compression. */
const MARGIN = 1.25;

/** Picks the smallest stored copy that keeps the result's quality. Returns undefined if only the original does. */
export function pickSource(
  { analysis, uneditedSize }: TransformSource,
  { scaled, quality }: RenderPlan,
  variants: Variant[],
): Variant | undefined {
  const covers = (variant: Variant, margin: number): boolean =>
    variant.width >= scaled.width * margin && variant.height >= scaled.height * margin;
  const full = variants.find(({ recipe }) => recipe === FULL.name);
  // A small image has several copies of one size. Taking the best of them gives the same bytes on every node.
  const rank = ({ recipe }: Variant): number => RECIPES.findIndex(({ name }) => name === recipe);
  const roomy = variants
    .toSorted((a, b) => a.width - b.width || a.height - b.height || rank(a) - rank(b))
    .find((variant) => covers(variant, MARGIN));
  if (analysis.rendition === 'preview') return roomy ?? full;
  if (quality > FULL.quality) return undefined;
  // An original that is no larger than the full copy is just as cheap to decode, and better.
  return roomy ?? (full && covers(full, 1) && full.width < uneditedSize.width ? full : undefined);
}

function inSourcePixels({ edit, uneditedSize }: TransformSource, spec: TransformSpec): TransformSpec {
  return edit ? applyEdit(uneditedSize, edit, spec) : spec;
}

/** Computes each result once. Equal requests share the work, and later ones find the result on disk. */
export class Renderer {
  readonly cache: DiskCache;
  private readonly inProgress = new Map<string, Promise<Content>>();

  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'images' | 'keyring' | 'ledger' | 'log'>,
  ) {
    this.cache = new DiskCache(
      core,
      join(core.config.home, 'cache'),
      'transforms',
      core.config.images.cacheSize,
    );
  }

  /** `given` describes a transform of the picture as it is after the asset's edit. */
  render(source: TransformSource, given: TransformSpec, options: RenderOptions = {}): Promise<Content> {
    const spec = inSourcePixels(source, given);
    const { trimTolerance, watermark } = options;
    // The key holds everything that the result depends on, so no cached result ever has to be invalidated.
    const key = resultKey(source.blobId, {
      steps: trimTolerance ? { ...spec, trimTolerance } : planFor(source.uneditedSize, spec),
      version: source.analysis.version,
      watermark,
    });
    return this.once(key, () => this.compute(source, spec, options));
  }

  sanitiseSvg(blobId: string): Promise<Content> {
    const { images, ledger } = this.core;
    return this.once(resultKey(blobId, { sanitisedBy: ANALYSIS_VERSION }), () => {
      ledger.reads.note(blobId);
      return images.sanitiseSvg(() => ledger.localBlob(blobId));
    });
  }

  /** Computes the placeholder and the dominant colour of a transform's result. */
  async summarise(source: TransformSource, spec: TransformSpec): Promise<AssetMetadata> {
    const plan = planFor(source.uneditedSize, inSourcePixels(source, spec));
    return this.core.images.summariseResult(...(await this.chooseInput(source, plan)), plan);
  }

  private once(key: string, compute: () => Promise<Uint8Array>): Promise<Content> {
    const result =
      this.inProgress.get(key) ?? this.findOrCompute(key, compute).finally(() => this.inProgress.delete(key));
    this.inProgress.set(key, result);
    return result;
  }

  private async findOrCompute(key: string, compute: () => Promise<Uint8Array>): Promise<Content> {
    const version = key.slice(key.indexOf('/') + 1).replace(/\W/g, '');
    const cached = await this.cache.find(key);
    if (cached) return { ...cached, version };
    const bytes = await compute();
    await this.cache.keep(key, bytes);
    return contentOfBytes(bytes, version);
  }

  private async compute(
    source: TransformSource,
    spec: TransformSpec,
    { trimTolerance, watermark }: RenderOptions,
  ): Promise<Uint8Array> {
    const plan = planFor(
      source.uneditedSize,
      trimTolerance ? await this.trim(source, spec, trimTolerance) : spec,
    );
    const overlay = watermark && (await this.renderOverlay(watermark, plan));
    return this.core.images.transform(...(await this.chooseInput(source, plan)), plan, overlay);
  }

  /** Narrows the spec's area to the subject inside it, which is looked for at the size of the full copy. */
  private async trim(
    source: TransformSource,
    spec: TransformSpec,
    tolerance: number,
  ): Promise<TransformSpec> {
    const { uneditedSize: size } = source;
    const { area, focus, format, background } = spec;
    const maxScale = FULL.longestSide / Math.max(size.width, size.height);
    const plan = planFor(size, { area, focus, format, maxScale, fit: 'inside', quality: FULL.quality });
    const { bounds, offWhite } = await this.core.images.findSubject(
      ...(await this.chooseInput(source, plan)),
      plan,
      tolerance,
    );
    const [x, y] = [area.width / plan.region.width, area.height / plan.region.height];
    const isOnWhite = background === '#ffffff' || (format === 'jpeg' && !background);
    return {
      ...spec,
      area: {
        left: area.left + bounds.left * x,
        top: area.top + bounds.top * y,
        width: bounds.width * x,
        height: bounds.height * y,
      },
      whiten: isOnWhite ? offWhite : undefined,
    };
  }

  private async renderOverlay(watermark: Watermark, plan: RenderPlan): Promise<Overlay> {
    const { spec, placement } = placeWatermark(watermark, resultSize(plan));
    return { ...placement, png: await readAllBytes(await this.render(watermark.source, spec)) };
  }

  private async chooseInput(
    source: TransformSource,
    plan: RenderPlan,
  ): Promise<[open: OpenFile, mimeType: string]> {
    const { database, ledger } = this.core;
    const copy = pickSource(source, plan, await listVariants(database.queries, [source.blobId]));
    const { blobId } = copy ?? source;
    ledger.reads.note(blobId);
    return [() => ledger.localBlob(blobId), copy ? 'image/webp' : source.mimeType];
  }
}
