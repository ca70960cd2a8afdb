import sharp, { type Sharp } from 'sharp';
import { formatBytes, MiB } from '../../../../../shared/lib/bytes.ts';
import { FULL, fitWithin, type Size } from '../../recipes.ts';
import type { Source } from '../../types.ts';
import { fromPixels, readPixels } from '../pixels.ts';
import { BASE_COST, type Loader, resized } from './types.ts';

const MAX_BYTES = 50 * MiB;
/** An SVG that claims a larger size is scaled down to this one. */
const MAX_NOMINAL_SIDE = 8192;
/** The most that librsvg draws, less a margin for rounding. */
const MAX_DRAWN_SIDE = 32_000;
/** The text, its tree and the rewritten copy are in memory together. */
const COST_PER_BYTE = 10;

async function readSvg(path: string): Promise<Buffer> {
  const file = Bun.file(path);
  if (file.size > MAX_BYTES) throw new Error(`a drawing can have at most ${formatBytes(MAX_BYTES)}`);
  return Buffer.from(await file.arrayBuffer());
}

/**
 * From memory, an SVG has no address of its own and can fetch nothing but `data:` URLs. `unlimited`
 * allows an attribute of more than 10 MB. That is safe because a prepared SVG declares no entities.
 */
function open(prepared: Buffer): Sharp {
  return sharp(prepared, { limitInputPixels: false, unlimited: true });
}

/** Only a tiny crop at a large size asks for more than librsvg draws. It is enlarged from pixels. */
async function draw(prepared: Buffer, size: Size): Promise<Sharp> {
  if (Math.max(size.width, size.height) <= MAX_DRAWN_SIDE) return resized(open(prepared), size);
  const pixels = await readPixels(resized(open(prepared), fitWithin(size, MAX_NOMINAL_SIDE / 2)));
  return resized(fromPixels(pixels), size);
}

export const svgLoader: Loader = {
  // An SVG costs what it is drawn at, whatever size it claims.
  inspect: async (path) => ({
    width: FULL.longestSide,
    height: FULL.longestSide,
    frames: 1,
    cost: 3 * BASE_COST + COST_PER_BYTE * Math.min(Bun.file(path).size, MAX_BYTES),
  }),

  async load(path) {
    const { prepareSvg } = await import('../svg/prepare.ts');
    const { svg, warnings } = await prepareSvg(await readSvg(path));
    return {
      size: fitWithin(await open(svg).metadata(), MAX_NOMINAL_SIDE),
      metadata: {},
      warnings,
      scaled: (size) => draw(svg, size),
    };
  },
};

export async function sanitise({ path }: Source): Promise<Uint8Array> {
  const { sanitiseSvg } = await import('../svg/sanitise.ts');
  return sanitiseSvg(await readSvg(path));
}
