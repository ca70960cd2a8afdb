import sharp, { type Metadata, type Sharp } from 'sharp';
import { FULL, fitWithin, RECIPES, type Size } from '../recipes.ts';
import type { Decoded, Rendition, Source } from '../types.ts';
import { forgivingly, type Tolerance } from './damage.ts';
import { framesOf, readMetadata } from './inspect.ts';

type Plan = Size & { recipes: string[]; quality: number };

const WEBP_EFFORT = 2;

/** One plan for each different result: a small image comes out the same under several recipes. */
function plansFor(size: Size): Plan[] {
  const plans = new Map<string, Plan>();
  for (const { name, longestSide, quality } of RECIPES) {
    const fitted = fitWithin(size, longestSide);
    const key = `${fitted.width}x${fitted.height}@${quality}`;
    plans.set(key, { ...fitted, quality, recipes: [...(plans.get(key)?.recipes ?? []), name] });
  }
  return [...plans.values()];
}

async function encode(image: Sharp, { recipes, width, height, quality }: Plan): Promise<Rendition> {
  const bytes = await image
    .resize(width, height, { fit: 'fill' })
    .webp({ quality, effort: WEBP_EFFORT })
    .toBuffer();
  return { recipes, width, height, bytes };
}

async function renderStill(path: string, size: Size, failOn: Tolerance): Promise<Rendition[]> {
  const { width, height } = fitWithin(size, FULL.longestSide);
  const { data, info } = await sharp(path, { failOn, autoOrient: true, limitInputPixels: false })
    .resize(width, height, { fit: 'fill' })
    .toColourspace('srgb')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const raw = { width: info.width, height: info.height, channels: info.channels };
  return Promise.all(plansFor(size).map((plan) => encode(sharp(data, { raw }), plan)));
}

/** Decodes once for each size, in turn: all the frames are too much to keep in between. */
async function renderAnimation(path: string, size: Size, failOn: Tolerance): Promise<Rendition[]> {
  const renditions: Rendition[] = [];
  for (const plan of plansFor(size)) {
    renditions.push(await encode(sharp(path, { failOn, animated: true, limitInputPixels: false }), plan));
  }
  return renditions;
}

function render(path: string, metadata: Metadata, failOn: Tolerance): Promise<Rendition[]> {
  return framesOf(metadata) > 1
    ? renderAnimation(path, metadata, failOn)
    : renderStill(path, metadata.autoOrient, failOn);
}

export async function normalise({ path }: Source): Promise<Decoded> {
  const metadata = await readMetadata(path);
  const { value: renditions, warnings } = await forgivingly((failOn) => render(path, metadata, failOn));
  const { width, height } = renditions[0] as Rendition;
  return {
    analysis: { rendition: 'image', metadata: { width, height, format: 'webp' }, warnings },
    renditions,
  };
}
