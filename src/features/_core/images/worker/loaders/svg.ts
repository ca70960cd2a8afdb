import sharp from 'sharp';
import { formatBytes, MiB } from '../../../../../shared/lib/bytes.ts';
import { fitWithin, type Size } from '../../recipes.ts';
import { readMetadata } from './raster.ts';
import { BASE_COST, type Loader, resized } from './types.ts';

const MAX_BYTES = 50 * MiB;
/** A drawing costs what it is drawn at, not what it claims, so a vast one is only scaled down. */
const MAX_SIDE = 8192;

/** libvips knows a drawing only by `<svg` near the start, in single bytes. */
async function readDrawing(path: string): Promise<Buffer> {
  const file = Bun.file(path);
  if (file.size > MAX_BYTES) throw new Error(`a drawing can have at most ${formatBytes(MAX_BYTES)}`);
  const bytes = Buffer.from(await file.arrayBuffer());
  const wide =
    bytes[0] === 0xff || bytes[1] === 0
      ? 'utf-16le'
      : bytes[0] === 0xfe || bytes[0] === 0
        ? 'utf-16be'
        : undefined;
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  const text = new TextDecoder(wide ?? (/^utf/i.test(declared ?? 'utf') ? 'utf-8' : declared)).decode(bytes);
  const start = /^(?:\s|<\?[\s\S]*?\?>|<!--[\s\S]*?-->)*/.exec(text)?.[0].length;
  return Buffer.from(text.slice(start));
}

async function measure(drawing: Buffer): Promise<Size> {
  return fitWithin(await readMetadata(drawing), MAX_SIDE);
}

/** Drawn from memory, with no address of its own, a drawing can fetch nothing but `data:` URLs. */
export const svgLoader: Loader = {
  inspect: async (path) => ({ ...(await measure(await readDrawing(path))), frames: 1, cost: 3 * BASE_COST }),

  async load(path) {
    const drawing = await readDrawing(path);
    return {
      size: await measure(drawing),
      metadata: {},
      scaled: async (size) => resized(sharp(drawing, { limitInputPixels: false }), size),
    };
  },
};
