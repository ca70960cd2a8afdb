/** The widths that any image URL takes without a signature. */
export const WIDTH_LADDER: readonly number[] = [
  32, 48, 64, 96, 128, 160, 200, 240, 256, 320, 384, 400, 480, 600, 640, 720, 768, 800, 960, 1024, 1080, 1200,
  1280, 1440, 1600, 1920,
];

/** The further widths that a panorama's URL takes without a signature. */
export const PANORAMA_WIDTHS: readonly number[] = [2560, 3840, 5120, 7680];

/** An image counts as very wide or very tall if one side is more than this many times the other. */
export const EXTREME_RATIO = 2;

export function isPanorama({ width, height }: { width: number; height: number }): boolean {
  return width > EXTREME_RATIO * height;
}

/** Returns the first parameter of a transform that requires a signed URL, if there is one. */
export function firstRestricted(transform: { w?: number }, freeWidths = WIDTH_LADDER): string | undefined {
  return Object.keys(transform).find(
    (name) =>
      name !== 'format' && name !== 'preset' && !(name === 'w' && freeWidths.includes(transform.w ?? 0)),
  );
}
