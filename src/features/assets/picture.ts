// What an asset reports about its picture, once its edit is taken into account.
import { EXTREME_RATIO } from '../../shared/api/transforms.ts';
import type { Variant } from '../_core/blobs/index.ts';
import { editedSize, FULL, fitWithin, MAX_SIDE, RECIPES } from '../_core/images/index.ts';
import type { AssetMetadata } from '../_core/images/schemas.ts';
import type { AssetRecord } from './repositories/assets.ts';

type Pictured = Pick<AssetRecord, 'analysis' | 'edit'>;

/** Gives the stored variants the dimensions that they are served at, and the full one its size in bytes. */
export function servedVariants({ analysis, edit }: Pictured, variants: Variant[]): Variant[] {
  if (!edit || !analysis?.size) return variants;
  const size = editedSize(analysis.size, edit);
  return variants.map((variant) => {
    const { longestSide } = RECIPES.find(({ name }) => name === variant.recipe) ?? FULL;
    return {
      ...variant,
      ...fitWithin(size, longestSide),
      ...(variant.recipe === FULL.name && { size: edit.byteSize }),
    };
  });
}

/** The picture's size in pixels after its edit, or undefined for a file without a picture. */
export function servedSize({ analysis, edit }: Pictured): { width: number; height: number } | undefined {
  const size = analysis?.size && (edit ? editedSize(analysis.size, edit) : analysis.size);
  return size && { width: size.width, height: size.height };
}

export function servedMetadata({ analysis, edit }: Pictured): AssetMetadata {
  if (!analysis?.size) return analysis?.metadata ?? {};
  const size = edit ? editedSize(analysis.size, edit) : analysis.size;
  const [shorter, longer] = [Math.min(size.width, size.height), Math.max(size.width, size.height)];
  const isExtreme = longer > FULL.longestSide && longer > EXTREME_RATIO * shorter;
  return {
    ...analysis.metadata,
    ...edit?.appearance,
    ...(edit && analysis.rendition === 'image' && fitWithin(size, FULL.longestSide)),
    ...(isExtreme && { maxWidth: fitWithin(size, MAX_SIDE).width }),
  };
}
