import { AppError } from '../errors.ts';
import { Budget } from './budget.ts';
import { isPreviewedImageType } from './formats.ts';
import { BASE_COST, excess, MEMORY_BUDGET, TIME_LIMIT_MS } from './limits.ts';
import { type Overlay, type RenderPlan, resultSize, type Subject } from './plan.ts';
import { DecoderPool, type PoolOptions } from './pool.ts';
import { DecodeError, type DecoderProcess } from './process.ts';
import type { AssetMetadata } from './schemas.ts';
import { ANALYSIS_VERSION, type Decoded, type Header, type Source } from './types.ts';

export {
  applyEdit,
  type Edit,
  editedSize,
  pointAfterEdit,
  pointBeforeEdit,
  type SavedEdit,
} from './edits.ts';
export { GENERIC_RAW_TYPE, RAW_TYPES } from './formats.ts';
export {
  type Finish,
  type Fit,
  type Format,
  MAX_SIDE,
  type Overlay,
  planFor,
  type Region,
  type RenderPlan,
  resultSize,
  type TransformSpec,
  type WatermarkPlacement,
} from './plan.ts';
export { FULL, fitWithin, RECIPES, type Size } from './recipes.ts';
export { describeHeicDecoder } from './system-decoder.ts';
export { holdsSensorData, readDirectories, TAG } from './tiff-directories.ts';
export type { Analysis, Decoded } from './types.ts';
export { ANALYSIS_VERSION } from './types.ts';

const IMAGE_TYPES = /^image\/(jpeg|png|gif|webp|avif|tiff|svg\+xml|hei[cf](-sequence)?)$/;
const PHOTO_EXTENSIONS = /^(jpe?g|png|webp|avif|hei[cf]|tiff?)$/i;
const BYTES_PER_RESULT_PIXEL = 12;

export type OpenFile = () => Promise<{ path: string } & AsyncDisposable>;

function plainFile(code: string, message: string): Decoded {
  return {
    analysis: { version: ANALYSIS_VERSION, rendition: 'none', metadata: {}, warnings: [{ code, message }] },
    renditions: [],
  };
}

/** Converts and transforms images. The decoding runs in separate processes. */
export class Images {
  private readonly pool: DecoderPool;
  private readonly memory = new Budget(MEMORY_BUDGET);
  private readonly hasFfmpeg = Bun.which('ffmpeg') !== null;

  constructor(options: Pick<PoolOptions, 'workers' | 'queueLength'> & Partial<PoolOptions>) {
    this.pool = new DecoderPool({ timeLimitMs: TIME_LIMIT_MS, usesSystemDecoder: true, ...options });
  }

  get queueDepth(): number {
    return this.pool.admitted;
  }

  /** Says whether a file of this type is published as WebP, gets previews, or gets neither. */
  renditionFor(mimeType: string): 'image' | 'preview' | 'none' {
    if (IMAGE_TYPES.test(mimeType)) return 'image';
    if (isPreviewedImageType(mimeType)) return 'preview';
    return mimeType === 'application/pdf' || (this.hasFfmpeg && mimeType.startsWith('video/'))
      ? 'preview'
      : 'none';
  }

  /** Call it when a file starts to arrive. If its extension is a photo's, a decoder starts meanwhile. */
  expect(extension: string): void {
    if (PHOTO_EXTENSIONS.test(extension)) this.pool.warmUp();
  }

  /** Makes every recipe from one decode. A file that cannot be read yields a warning, not an error. */
  async normalise(open: OpenFile, mimeType: string): Promise<Decoded> {
    try {
      return await this.decode(open, mimeType, async (decoder, source) => {
        const result = await this.normaliseIfSmall(decoder, source);
        if ('renditions' in result) return result;
        const tooMuch = excess(result);
        if (tooMuch) return plainFile('image_too_large', `The image is too large to convert. ${tooMuch}`);
        using _memory = await this.memory.take(result.cost);
        return await decoder.run('normalise', source);
      });
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      if (this.renditionFor(mimeType) === 'preview')
        return plainFile('preview_failed', `No preview could be made: ${error.message}.`);
      return plainFile('image_unreadable', `The image cannot be read: ${error.message}.`);
    }
  }

  transform(open: OpenFile, mimeType: string, plan: RenderPlan, overlay?: Overlay): Promise<Uint8Array> {
    return this.render(open, mimeType, plan, (decoder, source) =>
      decoder.run('transform', source, plan, overlay),
    );
  }

  /** Finds what is left of the plan's region without its even border. */
  findSubject(open: OpenFile, mimeType: string, plan: RenderPlan, tolerance: number): Promise<Subject> {
    return this.render(open, mimeType, plan, (decoder, source) =>
      decoder.run('findSubject', source, plan.scaled, plan.region, tolerance),
    );
  }

  /** Computes the placeholder and the dominant colour of a plan's result. */
  summariseResult(open: OpenFile, mimeType: string, plan: RenderPlan): Promise<AssetMetadata> {
    return this.render(open, mimeType, plan, (decoder, source) =>
      decoder.run('summariseResult', source, plan),
    );
  }

  /** Returns a copy of an SVG that runs no script and fetches nothing. */
  async sanitiseSvg(open: OpenFile): Promise<Uint8Array> {
    try {
      return await this.decode(open, 'image/svg+xml', async (decoder, source) => {
        const header = await decoder.run('inspect', source);
        using _memory = await this.memory.take(header.cost);
        return await decoder.run('sanitise', source);
      });
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new AppError('transform_failed', `The SVG could not be sanitised: ${error.message}.`);
    }
  }

  close(): void {
    this.pool.stopIdle();
  }

  /** An ordinary photo takes one message, so that its decoder does not wait for this process between two. */
  private async normaliseIfSmall(decoder: DecoderProcess, source: Source): Promise<Decoded | Header> {
    using _memory = await this.memory.take(BASE_COST);
    return await decoder.run('normaliseWithin', source, BASE_COST);
  }

  /** Runs `work` within the limits and the memory budget that the plan's result needs. */
  private async render<T>(
    open: OpenFile,
    mimeType: string,
    plan: RenderPlan,
    work: (decoder: DecoderProcess, source: Source) => Promise<T>,
  ): Promise<T> {
    try {
      return await this.decode(open, mimeType, async (decoder, source) => {
        const header = await decoder.run('inspect', source);
        const result = {
          ...resultSize({ ...plan, smart: undefined }),
          frames: plan.format === 'webp' ? header.frames : 1,
        };
        const tooMuch = excess(result);
        if (tooMuch) throw new AppError('transform_too_large', `The result would be too large. ${tooMuch}`);
        using _memory = await this.memory.take(
          header.cost + result.width * result.height * result.frames * BYTES_PER_RESULT_PIXEL,
        );
        return await work(decoder, source);
      });
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new AppError('transform_failed', `The image could not be transformed: ${error.message}.`);
    }
  }

  /** Throws a `DecodeError` only if the file itself caused the failure. */
  private async decode<T>(
    open: OpenFile,
    mimeType: string,
    work: (decoder: DecoderProcess, source: Source) => Promise<T>,
  ): Promise<T> {
    // A place in the queue comes first, so that the queue also bounds the copies fetched from a store.
    using _place = this.pool.admit();
    await using file = await open();
    const source = { path: file.path, mimeType };
    try {
      return await this.pool.use((decoder) => work(decoder, source));
    } catch (error) {
      if (await Bun.file(source.path).exists()) throw error;
      throw new AppError('source_vanished', 'The file was removed while it was being converted. Try again.');
    }
  }
}
