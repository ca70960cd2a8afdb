import type { Sharp } from 'sharp';
import type { Size } from '../../recipes.ts';
import type { AssetMetadata, Warning } from '../../schemas.ts';
import type { Header } from '../../types.ts';
import type { Tolerance } from '../damage.ts';

export { BASE_COST } from '../../limits.ts';

export interface Animation {
  frames: number;
  delay: number[] | undefined;
  loop: number | undefined;
}

export interface Picture {
  /** Of one frame, upright. */
  size: Size;
  isPreview?: boolean;
  animation?: Animation;
  metadata: AssetMetadata;
  warnings?: Warning[];
  /** A document's text, for search. */
  text?: string;
  /** Upright and scaled to `size`: the first frame, or with `allFrames` each below the last. */
  scaled(size: Size, failOn: Tolerance, allFrames?: boolean): Promise<Sharp>;
}

export interface Loader {
  /** Reads no more than the header, where the format has one. */
  inspect(path: string): Promise<Header>;
  load(path: string): Promise<Picture>;
}

export function resized(image: Sharp, { width, height }: Size): Sharp {
  return image.resize(width, height, { fit: 'fill' });
}
