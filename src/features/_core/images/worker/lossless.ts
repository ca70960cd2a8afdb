import type { Pixels } from './pixels.ts';

const SAMPLED_ROWS = 64;
/** In a graphic, at least this share of the pixels repeat their left neighbour. */
const LEAST_FLAT_SHARE = 0.5;
/** Where a graphic's colour changes, it changes to one seen before. A photo on white keeps bringing new ones. */
const MOST_NEW_COLOUR_SHARE = 0.5;
const FEW_COLOURS = 256;

/**
 * Guesses from a few rows whether a picture is a screenshot, logo or code rather than a photo. Encoding
 * a photo losslessly only to discard the result would take several times as long as the lossy encoding.
 */
export function looksLikeGraphic({ data, width, height, channels }: Pixels): boolean {
  const colours = new Set<number>();
  const rows = Math.min(height, SAMPLED_ROWS);
  const mostChanges = rows * width * (1 - LEAST_FLAT_SHARE);
  let changes = 0;
  for (let row = 0; row < rows; row++) {
    const start = Math.floor(((row + 0.5) * height) / rows) * width * channels;
    let previous = -1;
    for (let at = start; at < start + width * channels; at += channels) {
      const colour = data[at + 3] === 0 && channels === 4 ? 0 : data.readUIntBE(at, Math.min(3, channels));
      if (colour === previous) continue;
      previous = colour;
      colours.add(colour);
      // A dense code or a dithered scan changes at almost every pixel, but between very few colours.
      if (++changes > mostChanges && colours.size > 16) return false;
    }
  }
  return colours.size <= Math.max(FEW_COLOURS, changes * MOST_NEW_COLOUR_SHARE);
}
