/** The widths that any image URL takes without a signature. */
export const WIDTH_LADDER: readonly number[] = [
  32, 48, 64, 96, 128, 160, 200, 240, 256, 320, 384, 400, 480, 600, 640, 720, 768, 800, 960, 1024, 1080, 1200,
  1280, 1440, 1600, 1920,
];

/** Returns the first parameter of a transform that requires a signed URL, if there is one. */
export function firstRestricted(transform: { w?: number }): string | undefined {
  return Object.keys(transform).find(
    (name) => name !== 'format' && !(name === 'w' && WIDTH_LADDER.includes(transform.w ?? 0)),
  );
}
