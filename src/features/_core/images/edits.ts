import type { Region, TransformSpec } from './plan.ts';
import type { Size } from './recipes.ts';
import type { AssetMetadata, FocalPoint } from './schemas.ts';

/** A flip, followed by a clockwise rotation in degrees. */
export interface Orientation {
  flip?: 'h' | 'v' | 'both';
  rotate?: number;
}

/** A crop, a flip and a rotation, in that order, which apply to every picture of an asset. */
export interface Edit extends Orientation {
  crop?: Region;
  /** The size of the unedited picture that `crop` was measured on. */
  base: Size;
}

/** An edit as it is saved, with the facts about its result that the asset reports. */
export interface SavedEdit extends Edit {
  byteSize: number;
  appearance: Pick<AssetMetadata, 'placeholder' | 'dominantColor' | 'hasAlpha'>;
}

function isSideways({ rotate = 0 }: Orientation): boolean {
  return rotate % 180 !== 0;
}

/** Every orientation is also an optional horizontal mirror followed by a rotation. */
function simplify({ flip, rotate = 0 }: Orientation): { isMirrored: boolean; angle: number } {
  return {
    isMirrored: flip === 'h' || flip === 'v',
    angle: (rotate + (flip && flip !== 'h' ? 180 : 0)) % 360,
  };
}

function combine(first: Orientation, second: Orientation): Orientation {
  const [a, b] = [simplify(first), simplify(second)];
  return {
    flip: a.isMirrored !== b.isMirrored ? 'h' : undefined,
    rotate: (360 + b.angle + (b.isMirrored ? -a.angle : a.angle)) % 360 || undefined,
  };
}

function invert(orientation: Orientation): Orientation {
  const { isMirrored, angle } = simplify(orientation);
  return isMirrored ? orientation : { rotate: (360 - angle) % 360 };
}

function orientPoint(point: FocalPoint, orientation: Orientation): FocalPoint {
  const { isMirrored, angle } = simplify(orientation);
  let result = isMirrored ? { x: 1 - point.x, y: point.y } : point;
  for (let turned = 0; turned < angle; turned += 90) result = { x: 1 - result.y, y: result.x };
  return result;
}

/** Where a point of the edited picture lies in the unedited one. Both are fractions of the width and height. */
export function pointBeforeEdit(point: FocalPoint, edit: Edit): FocalPoint {
  const { base, crop = { left: 0, top: 0, ...base } } = edit;
  const { x, y } = orientPoint(point, invert(edit));
  return { x: (crop.left + x * crop.width) / base.width, y: (crop.top + y * crop.height) / base.height };
}

/** The reverse of `pointBeforeEdit`. Returns null for a point that the crop cuts off. */
export function pointAfterEdit(point: FocalPoint, edit: Edit): FocalPoint | null {
  const { base, crop = { left: 0, top: 0, ...base } } = edit;
  const x = (point.x * base.width - crop.left) / crop.width;
  const y = (point.y * base.height - crop.top) / crop.height;
  return x < 0 || x > 1 || y < 0 || y > 1 ? null : orientPoint({ x, y }, edit);
}

/** The size of the edited picture at the resolution of the source. */
export function editedSize(source: Size, edit: Edit): Size {
  const { base, crop = base } = edit;
  const width = Math.max(1, Math.round((crop.width * source.width) / base.width));
  const height = Math.max(1, Math.round((crop.height * source.height) / base.height));
  return isSideways(edit) ? { width: height, height: width } : { width, height };
}

/** Turns a transform of the edited picture into the transform of the source that gives the same result. */
export function applyEdit(source: Size, edit: Edit, spec: TransformSpec): TransformSpec {
  const { width, height } = editedSize(source, edit);
  const { area, focus } = spec;
  const a = pointBeforeEdit({ x: area.left / width, y: area.top / height }, edit);
  const b = pointBeforeEdit(
    { x: (area.left + area.width) / width, y: (area.top + area.height) / height },
    edit,
  );
  return {
    ...spec,
    ...combine(edit, spec),
    area: {
      left: Math.min(a.x, b.x) * source.width,
      top: Math.min(a.y, b.y) * source.height,
      width: isSideways(edit) ? area.height : area.width,
      height: isSideways(edit) ? area.width : area.height,
    },
    focus: focus === 'smart' ? focus : pointBeforeEdit(focus, edit),
  };
}
