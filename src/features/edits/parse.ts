import { errorMessage, hasCode, invalidField } from '../_core/errors.ts';
import { type Edit, FULL, fitWithin, type Size } from '../_core/images/index.ts';
import type { Transform } from '../_core/images/schemas.ts';
import { parseCropArea, parseTransform } from '../delivery/index.ts';
import type { EditOptions } from './schemas.ts';

/** Reads one field as a transform's parameter, but reports a fault as that of a field in the request body. */
function parseField(field: string, value: unknown, size: Size): Transform {
  try {
    const transform = value === undefined || value === null ? {} : parseTransform([[field, value]]);
    parseCropArea(transform.crop, size);
    return transform;
  } catch (error) {
    throw hasCode(error, 'invalid_transform') ? invalidField(field, errorMessage(error)) : error;
  }
}

/** Validates an edit of a picture of this size. Returns null if the edit changes nothing. */
export function parseEdit(
  { crop: area, rotate: angle, flip: mirror, ...unknown }: EditOptions,
  size: Size,
): Edit | null {
  const [stray] = Object.keys(unknown);
  if (stray) throw invalidField(stray, 'An edit takes only "crop", "rotate" and "flip".');
  const text =
    area && typeof area === 'object' && !Array.isArray(area)
      ? [area.left, area.top, area.width, area.height].join()
      : area;
  if (String(text).toLowerCase() === 'smart')
    throw invalidField('crop', '"crop" must be left,top,width,height in pixels.');
  const [left = 0, top = 0, width, height] =
    parseField('crop', text, size).crop?.split(',').map(Number) ?? [];
  const crop = width && height ? { left, top, width, height } : undefined;
  const rotate = parseField('rotate', angle, size).rotate || undefined;
  const { flip } = parseField('flip', mirror, size);
  return crop || rotate || flip ? { crop, rotate, flip, base: fitWithin(size, FULL.longestSide) } : null;
}
