import { AppError } from '../errors.ts';
import { Budget } from './budget.ts';
import { excess, MEMORY_BUDGET, TIME_LIMIT_MS } from './limits.ts';
import { DecoderPool } from './pool.ts';
import { DecodeError } from './process.ts';
import type { Decoded, Source } from './types.ts';

export { RECIPES } from './recipes.ts';
export type { Analysis, Decoded } from './types.ts';

const IMAGE_TYPES = new Set(['image/jpeg', 'image/png', 'image/gif', 'image/webp']);

function plainFile(code: string, message: string): Decoded {
  return { analysis: { rendition: 'none', metadata: {}, warnings: [{ code, message }] }, renditions: [] };
}

/** Files in, WebP out. The work happens in other processes. */
export class Images {
  private readonly pool: DecoderPool;
  private readonly memory = new Budget(MEMORY_BUDGET);

  constructor(options: { workers: number; queueLength: number; timeLimitMs?: number }) {
    this.pool = new DecoderPool({ timeLimitMs: TIME_LIMIT_MS, ...options });
  }

  decodes(mimeType: string): boolean {
    return IMAGE_TYPES.has(mimeType);
  }

  /** Makes every recipe from one decode. A file that cannot be read yields a warning, not an error. */
  async normalise(source: Source): Promise<Decoded> {
    try {
      return await this.pool.use(async (decoder) => {
        const header = await decoder.run('inspect', source);
        const tooMuch = excess(header);
        if (tooMuch) return plainFile('image_too_large', `The image is too large to convert. ${tooMuch}`);
        using _memory = await this.memory.take(header.cost);
        return await decoder.run('normalise', source);
      });
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      if (!(await Bun.file(source.path).exists())) {
        throw new AppError(
          'unavailable',
          'source_vanished',
          'The file was removed while it was being converted. Send it again.',
        );
      }
      return plainFile('image_unreadable', `The image cannot be read: ${error.message}.`);
    }
  }

  close(): void {
    this.pool.stopIdle();
  }
}
