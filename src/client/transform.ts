/** Image transforms, by their names in a URL. docs/images.md gives each one's range. */
export interface Transform {
  w?: number;
  h?: number;
  dpr?: number;
  fit?: 'cover' | 'contain' | 'inside' | 'fill';
  /** `left,top,width,height` in the pixels of the asset's `url`, or `smart`. */
  crop?: string;
  /** `x,y`, each from 0 to 1. */
  focal?: string;
  rotate?: number;
  flip?: 'h' | 'v' | 'both';
  blur?: number;
  sharpen?: number;
  greyscale?: boolean;
  /** `rrggbb` or `rrggbbaa`. */
  background?: string;
  q?: number;
  format?: 'webp' | 'avif' | 'jpeg' | 'png' | 'auto';
}

/** The widths that any image URL takes without a signature. */
export const WIDTH_LADDER: readonly number[] = [
  32, 48, 64, 96, 128, 160, 200, 240, 256, 320, 384, 400, 480, 600, 640, 720, 768, 800, 960, 1024, 1080, 1200,
  1280, 1440, 1600, 1920,
];

/** The first parameter that only a signed URL may have. */
export function firstRestricted(transform: Transform): string | undefined {
  return Object.keys(transform).find(
    (name) => name !== 'format' && !(name === 'w' && WIDTH_LADDER.includes(transform.w ?? 0)),
  );
}
