import type { Region } from './plan.ts';
import type { Size } from './recipes.ts';
import type { AssetMetadata } from './schemas.ts';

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
