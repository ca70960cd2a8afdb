export interface Recipe {
  name: 'full' | 'md' | 'sm' | 'xs';
  longestSide: number;
  quality: number;
}

export interface Size {
  width: number;
  height: number;
}

export const FULL: Recipe = { name: 'full', longestSide: 1920, quality: 85 };

/** The WebP copies that every image gets, largest first. */
export const RECIPES: Recipe[] = [
  FULL,
  { name: 'md', longestSide: 1200, quality: 80 },
  { name: 'sm', longestSide: 480, quality: 80 },
  { name: 'xs', longestSide: 160, quality: 80 },
];

/** Never enlarges, and never rounds a side down to nothing. */
export function fitWithin({ width, height }: Size, longestSide: number): Size {
  const scale = Math.min(1, longestSide / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}
