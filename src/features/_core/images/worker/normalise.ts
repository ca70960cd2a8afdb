import type { Sharp } from 'sharp';
import { FULL, fitWithin, RECIPES, type Size } from '../recipes.ts';
import type { AssetMetadata } from '../schemas.ts';
import { ANALYSIS_VERSION, type Decoded, type Rendition, type Source } from '../types.ts';
import { forgivingly, type Tolerance } from './damage.ts';
import { encode, encodeGraphic } from './encode.ts';
import { loaderFor } from './loaders/index.ts';
import { type Picture, resized } from './loaders/types.ts';
import { looksLikeGraphic } from './lossless.ts';
import { fromPixels, readPixels } from './pixels.ts';
import { summarise } from './summary.ts';

type Copy = Size & { recipes: string[]; quality: number };

/** Lossless WebP cannot compete on a picture that lossy compression has already left its noise in. */
const PHOTO_TYPES = /^(image\/(jpeg|hei)|video\/)/;

/** Plans one copy for each different result, since a small image comes out the same under several recipes. */
function planCopies(size: Size): Copy[] {
  const copies = new Map<string, Copy>();
  for (const { name, longestSide, quality } of RECIPES) {
    const fitted = fitWithin(size, longestSide);
    const key = `${fitted.width}x${fitted.height}@${quality}`;
    copies.set(key, { ...fitted, quality, recipes: [...(copies.get(key)?.recipes ?? []), name] });
  }
  return [...copies.values()];
}

/** Lossless copies of one size are the same bytes whatever their quality, and need storing only once. */
function mergeIdentical(renditions: Rendition[]): Rendition[] {
  const merged: Rendition[] = [];
  for (const rendition of renditions) {
    const twin = merged.find(({ bytes }) => Buffer.compare(bytes, rendition.bytes) === 0);
    if (twin) twin.recipes = [...twin.recipes, ...rendition.recipes];
    else merged.push(rendition);
  }
  return merged;
}

async function render(
  picture: Picture,
  failOn: Tolerance,
  isPhoto: boolean,
): Promise<{ summary: AssetMetadata; renditions: Rendition[] }> {
  const { size, animation } = picture;
  const first = await readPixels(await picture.scaled(fitWithin(size, FULL.longestSide), failOn));
  const isGraphic = !isPhoto && !animation && looksLikeGraphic(first);
  const make = async ({ quality, ...copy }: Copy, image: Sharp): Promise<Rendition> => ({
    ...copy,
    bytes: await (isGraphic ? encodeGraphic(image, quality) : encode(image, 'webp', quality, animation)),
  });
  if (!animation) {
    // Each size is scaled from the one before, while that is being encoded.
    const making: Promise<Rendition>[] = [];
    let smallest = first;
    for (const copy of planCopies(size)) {
      if (copy.width !== smallest.width || copy.height !== smallest.height)
        smallest = await readPixels(resized(fromPixels(smallest), copy));
      making.push(make(copy, fromPixels(smallest)));
      // The promise is awaited below. Until then, its failure must not count as unhandled.
      making.at(-1)?.catch(() => {});
    }
    const [summary, renditions] = await Promise.all([summarise(first, smallest), Promise.all(making)]);
    return { summary, renditions: mergeIdentical(renditions) };
  }

  // An animation is decoded again for each size, because keeping all its frames would take too much memory.
  const renditions: Rendition[] = [];
  for (const copy of planCopies(size))
    renditions.push(await make(copy, await picture.scaled(copy, failOn, true)));
  return { summary: await summarise(first, first), renditions };
}

export async function normalise(source: Source): Promise<Decoded> {
  const picture = await loaderFor(source).load(source.path);
  const { value, warnings } = await forgivingly((failOn) =>
    render(picture, failOn, PHOTO_TYPES.test(source.mimeType)),
  );
  const published = fitWithin(picture.size, FULL.longestSide);
  const own = picture.isPreview ? {} : { ...published, format: 'webp', frames: picture.animation?.frames };
  return {
    analysis: {
      version: ANALYSIS_VERSION,
      rendition: picture.isPreview ? 'preview' : 'image',
      size: picture.isPreview ? published : picture.size,
      metadata: { ...own, ...picture.metadata, ...value.summary },
      ...(picture.text && { text: picture.text }),
      warnings: [...new Set([...warnings, ...(picture.warnings ?? [])])],
    },
    renditions: value.renditions,
  };
}
