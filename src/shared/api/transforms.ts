/** The widths that an unsigned URL gives in full, however tall that makes the picture. */
export const EXACT_WIDTHS: readonly number[] = [
  32, 48, 64, 96, 128, 160, 200, 240, 256, 320, 384, 400, 480, 600, 640, 720, 768, 800, 960, 1024, 1080, 1200,
  1280, 1440, 1600, 1920,
];

/**
 * The widths that any image URL takes without a signature. Those that are not in `EXACT_WIDTHS` complete
 * the default widths of Next.js, and give no more detail than the 1920 pixel copy has.
 */
export const WIDTH_LADDER: readonly number[] = [...EXACT_WIDTHS, 16, 750, 828, 2048, 3840].sort(
  (a, b) => a - b,
);

/** The one quality that a URL takes without a signature. It is the default of Next.js. */
export const UNSIGNED_QUALITY = 75;

/** The further widths that a panorama's URL takes without a signature. */
export const PANORAMA_WIDTHS: readonly number[] = [2560, 3840, 5120, 7680];

/** An image counts as very wide or very tall if one side is more than this many times the other. */
export const EXTREME_RATIO = 2;

export const WATERMARK_POSITIONS = [
  'center',
  'top',
  'bottom',
  'left',
  'right',
  'top-left',
  'top-right',
  'bottom-left',
  'bottom-right',
] as const;

export function isPanorama({ width, height }: { width: number; height: number }): boolean {
  return width > EXTREME_RATIO * height;
}

/** Returns the first parameter of a transform that only a signed URL is sure to get exactly, if there is one. */
export function firstRestricted(transform: { w?: number }, freeWidths = EXACT_WIDTHS): string | undefined {
  return Object.keys(transform).find(
    (name) =>
      name !== 'format' && name !== 'preset' && !(name === 'w' && freeWidths.includes(transform.w ?? 0)),
  );
}

/** Returns the first parameter of a transform that no unsigned URL may have, if there is one. */
export function firstRefused(transform: { w?: number; q?: number }): string | undefined {
  const { q, ...others } = transform;
  return firstRestricted(q === UNSIGNED_QUALITY ? others : transform, [...WIDTH_LADDER, ...PANORAMA_WIDTHS]);
}
