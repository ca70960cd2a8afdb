// The server crops the unedited picture, then flips it, then rotates it. A person turns the picture first and
// crops what they see. This file keeps the editor's state as it is seen, and converts between the two.
import type { AssetEdit, CropArea, FocalPoint } from '../../../../client/api.ts';
import type { Point } from '../gestures.ts';
import { isWhole, type Size } from './crop.ts';

export interface Framing {
  /** The picture is shown mirrored left to right, and then rotated clockwise by `angle`. */
  isMirrored: boolean;
  angle: number;
  /** The whole picture as it is shown. The crop and the focus are in its pixels. */
  size: Size;
  crop: CropArea;
  focus: Point | null;
  /** `Free`, `Original`, or such as `4:3`. */
  ratio: string;
}

function unframed({ width, height }: Size): Framing {
  const size = { width, height };
  return {
    isMirrored: false,
    angle: 0,
    size,
    crop: { left: 0, top: 0, ...size },
    focus: null,
    ratio: 'Free',
  };
}

function rotateOnce({ isMirrored, angle, size, crop, focus, ratio }: Framing): Framing {
  return {
    isMirrored,
    angle: (angle + 90) % 360,
    size: { width: size.height, height: size.width },
    crop: {
      left: size.height - crop.top - crop.height,
      top: crop.left,
      width: crop.height,
      height: crop.width,
    },
    focus: focus && { x: size.height - focus.y, y: focus.x },
    ratio: ratio.split(':').reverse().join(':'),
  };
}

/** Rotates clockwise, by a multiple of 90 degrees from 0 to 360. */
export function rotate(framing: Framing, degrees: number): Framing {
  return degrees > 0 ? rotate(rotateOnce(framing), degrees - 90) : framing;
}

export function flipHorizontally(framing: Framing): Framing {
  const { isMirrored, angle, size, crop, focus } = framing;
  return {
    ...framing,
    isMirrored: !isMirrored,
    angle: (360 - angle) % 360,
    crop: { ...crop, left: size.width - crop.left - crop.width },
    focus: focus && { x: size.width - focus.x, y: focus.y },
  };
}

export function flipVertically(framing: Framing): Framing {
  return rotate(flipHorizontally(framing), 180);
}

/** The width divided by the height that the crop must keep, if any. */
export function lockedRatio({ ratio, size }: Framing): number | undefined {
  if (ratio === 'Original') return size.width / size.height;
  const [across, down] = ratio.split(':').map(Number);
  return across && down ? across / down : undefined;
}

/** `base` is the size of the unedited picture. The focal point refers to the edited one. */
export function fromEdit(base: Size, edit: AssetEdit | null, focalPoint: FocalPoint | null): Framing {
  let framing = unframed(base);
  if (edit?.crop) framing = { ...framing, crop: edit.crop };
  if (edit?.flip === 'h' || edit?.flip === 'both') framing = flipHorizontally(framing);
  if (edit?.flip === 'v' || edit?.flip === 'both') framing = flipVertically(framing);
  framing = rotate(framing, edit?.rotate ?? 0);
  const { left, top, width, height } = framing.crop;
  return {
    ...framing,
    focus: focalPoint && { x: left + focalPoint.x * width, y: top + focalPoint.y * height },
  };
}

function turnBack(framing: Framing): Framing {
  const upright = rotate(framing, 360 - framing.angle);
  return framing.isMirrored ? flipHorizontally(upright) : upright;
}

/** Removes the crop, the flip and the rotation. The focus stays on the same part of the picture. */
export function revert(framing: Framing): Framing {
  const { size, focus } = turnBack(framing);
  return { ...unframed(size), focus };
}

export function toEdit(framing: Framing): AssetEdit | null {
  const { isMirrored, angle } = framing;
  const { crop, size } = turnBack(framing);
  const edit: AssetEdit = {
    ...(!isWhole(crop, size) && { crop }),
    ...(isMirrored && { flip: 'h' }),
    ...(angle > 0 && { rotate: angle }),
  };
  return Object.keys(edit).length > 0 ? edit : null;
}

/** Null if there is no focus, or the crop cuts it off. */
export function toFocalPoint({ focus, crop }: Framing): FocalPoint | null {
  if (!focus) return null;
  const x = Number(((focus.x - crop.left) / crop.width).toFixed(3));
  const y = Number(((focus.y - crop.top) / crop.height).toFixed(3));
  return x < 0 || x > 1 || y < 0 || y > 1 ? null : { x, y };
}
