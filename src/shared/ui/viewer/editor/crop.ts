// The arithmetic of a crop box. All values are whole pixels of the picture as the editor shows it.
import type { CropArea } from '../../../../client/api.ts';
import type { Point } from '../gestures.ts';

export interface Size {
  width: number;
  height: number;
}

/** The side of the box that a handle moves, on each axis: -1 is left or top, and 0 is neither. */
export type Handle = Point;

const MIN_SIDE = 16;

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

export function isWhole(crop: CropArea, size: Size): boolean {
  return crop.width === size.width && crop.height === size.height;
}

export function moveCrop(crop: CropArea, by: Point, size: Size): CropArea {
  return {
    ...crop,
    left: clamp(Math.round(crop.left + by.x), 0, size.width - crop.width),
    top: clamp(Math.round(crop.top + by.y), 0, size.height - crop.height),
  };
}

/** The largest box of this ratio that fits the picture, as near as it can be to the centre of `crop`. */
export function fitRatio(crop: CropArea, ratio: number, size: Size): CropArea {
  const width = clamp(Math.round(size.height * ratio), 1, size.width);
  const height = clamp(Math.round(size.width / ratio), 1, size.height);
  return moveCrop(
    { ...crop, width, height },
    { x: (crop.width - width) / 2, y: (crop.height - height) / 2 },
    size,
  );
}

/** Drags one handle while the opposite side stays. With a ratio, the box follows the axis that moved further. */
export function resizeCrop(crop: CropArea, handle: Handle, by: Point, size: Size, ratio?: number): CropArea {
  const [right, bottom] = [crop.left + crop.width, crop.top + crop.height];
  const maxWidth = handle.x < 0 ? right : size.width - crop.left;
  const maxHeight = handle.y < 0 ? bottom : size.height - crop.top;
  let width = Math.max(MIN_SIDE, crop.width + handle.x * by.x);
  let height = Math.max(MIN_SIDE, crop.height + handle.y * by.y);
  if (ratio) {
    const wanted = Math.abs(by.x) >= Math.abs(by.y) * ratio ? width : height * ratio;
    width = Math.min(wanted, maxWidth, maxHeight * ratio);
    height = width / ratio;
  }
  width = clamp(Math.round(width), 1, maxWidth);
  height = clamp(Math.round(height), 1, maxHeight);
  return {
    left: handle.x < 0 ? right - width : crop.left,
    top: handle.y < 0 ? bottom - height : crop.top,
    width,
    height,
  };
}

/** The box that a drag draws from a point of the picture. */
export function drawCrop(from: Point, by: Point, size: Size, ratio?: number): CropArea {
  const left = clamp(Math.round(from.x), by.x < 0 ? 1 : 0, size.width - (by.x < 0 ? 0 : 1));
  const top = clamp(Math.round(from.y), by.y < 0 ? 1 : 0, size.height - (by.y < 0 ? 0 : 1));
  const handle = { x: by.x < 0 ? -1 : 1, y: by.y < 0 ? -1 : 1 };
  return resizeCrop({ left, top, width: 0, height: 0 }, handle, by, size, ratio);
}
