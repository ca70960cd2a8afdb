import { thumbHashToDataURL } from 'thumbhash';
import type { Asset } from '../../../client/api.ts';

/** An asset or a product image. */
export type ShownImage = Pick<Asset, 'variants' | 'metadata' | 'focalPoint'> & {
  url: string;
  mimeType?: string;
};

export interface PictureStyle {
  backgroundColor?: string;
  backgroundImage?: string;
  /** The focal point, for both the picture and its placeholder. */
  position?: string;
}

function placeholderUrl(thumbHash: string): string {
  return thumbHashToDataURL(Uint8Array.from(atob(thumbHash), (character) => character.charCodeAt(0)));
}

/** Works out what is shown while an image loads, and where it is cut. The blurred placeholder takes some 4 kB. */
export function pictureStyle({ metadata, focalPoint }: ShownImage, showsBlur: boolean): PictureStyle {
  const { placeholder, dominantColor, hasAlpha } = metadata;
  const position = focalPoint ? `${focalPoint.x * 100}% ${focalPoint.y * 100}%` : undefined;
  // Nothing may lie behind an image that lets it show through.
  if (hasAlpha) return { position };
  const backgroundImage = placeholder && showsBlur ? `url(${placeholderUrl(placeholder)})` : undefined;
  return { backgroundColor: dominantColor, backgroundImage, position };
}
