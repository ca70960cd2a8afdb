import { EXACT_WIDTHS, isPanorama, PANORAMA_WIDTHS, WIDTH_LADDER } from '../../../shared/api/transforms.ts';
import { AppError } from '../../_core/errors.ts';
import { FULL } from '../../_core/images/index.ts';
import type { Transform } from '../../_core/images/schemas.ts';
import type { Deliverable } from '../repository.ts';
import { toTransformSource } from './spec.ts';

/**
 * Checks an unsigned transform against its asset, which is not yet known when the URL's signature is checked.
 * Returns whether the result must be limited to the detail of the 1920 pixel copy.
 */
export function checkUnsigned(asset: Deliverable, { w, q }: Transform): boolean {
  if (w === undefined || EXACT_WIDTHS.includes(w)) return q !== undefined;
  const size = toTransformSource(asset)?.analysis.size;
  if (size && isPanorama(size) && PANORAMA_WIDTHS.includes(w)) return q !== undefined;
  if (WIDTH_LADDER.includes(w)) return true;
  throw new AppError(
    'signature_required',
    `"w" of ${w} needs a signed URL, unless the image is a panorama.`,
    {
      details: { field: 'w' },
    },
  );
}

/** Makes all widths above 1920 one request, so that they share a result even where a preset pads the picture. */
export function limitWidth(transform: Transform): Transform {
  return transform.w ? { ...transform, w: Math.min(transform.w, FULL.longestSide) } : transform;
}
