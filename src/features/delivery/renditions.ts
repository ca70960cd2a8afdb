import { splitName } from '../../shared/lib/names.ts';
import { FULL, RECIPES } from '../_core/images/index.ts';
import { fileNotFound } from './parsed-urls.ts';
import type { Deliverable } from './repository.ts';
import { PRESET_FILE_NAME } from './transforms/preset-keys.ts';
import { renditionFileName, UNEDITED } from './urls.ts';

/** Returns the rendition that a URL's file name stands for, if the URL may read it. */
export function findRendition(asset: Deliverable, fileName: string, isSigned: boolean): string {
  const { formerAddress: former } = asset;
  const isFormer = former?.urlKey === asset.urlKey && former.fileName === fileName;
  if (isFormer || fileName === renditionFileName('original', asset.mimeType)) {
    // An image's original may hold a GPS position, so it is not public, unless it was before a rebuild.
    if (asset.analysis?.rendition !== 'image' || isSigned || (isFormer && former.wasPublished))
      return 'original';
    throw fileNotFound();
  }
  if (fileName === PRESET_FILE_NAME) return FULL.name;
  // An edit may have cut off something that the public should not see.
  if (fileName === renditionFileName(UNEDITED, 'image/webp') && isSigned) return UNEDITED;
  const recipe = RECIPES.find(({ name }) => fileName === renditionFileName(name, 'image/webp'));
  if (!recipe) throw fileNotFound();
  return recipe.name;
}

/** The number in a name only keeps paths unique. Whoever downloads `invoice (347).pdf` expects `invoice.pdf`. */
export function downloadName(asset: Deliverable, extension?: string): string {
  const name = asset.numberedFrom ?? asset.name;
  return extension ? `${splitName(name)[0]}.${extension}` : name;
}
