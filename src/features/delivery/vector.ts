import type { Analysis } from '../_core/images/index.ts';

export const SVG_TYPE = 'image/svg+xml';
/** The file name in the URL of an SVG's sanitised copy. */
export const VECTOR_FILE_NAME = 'vector.svg';

/** An edited SVG has no vector link, because the edit may have cut off something that the public should not see. */
export function hasVector(asset: {
  mimeType: string;
  analysis: Analysis | null;
  edit: object | null;
}): boolean {
  return asset.mimeType === SVG_TYPE && asset.analysis?.rendition === 'image' && !asset.edit;
}
