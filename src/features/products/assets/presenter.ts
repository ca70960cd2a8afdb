import type { Warning } from '../../_core/images/schemas.ts';
import type { Viewer } from '../../assets/index.ts';
import type { Asset } from '../../assets/schemas.ts';
import type { ProductRow } from '../repository.ts';
import type { ProductImage } from '../schemas.ts';
import type { ImageRow } from './repository.ts';

const NOT_PUBLIC: Warning = {
  code: 'not_public',
  message: 'The public page leaves this image out, because it is private. Check its bucket and its lock.',
};

/** Returns nothing for an image that the viewer may not see. */
export function presentImage(
  viewer: Viewer,
  product: ProductRow,
  { id, assetId, sortOrder, alt }: ImageRow,
  asset: Asset | undefined,
): ProductImage | undefined {
  if (!asset?.variants.md) return undefined;
  const { variants, name, metadata, focalPoint, warnings } = asset;
  const picture = { id, assetId, sortOrder, alt, ...asset.variants.md, variants, focalPoint };
  if (viewer === 'public') {
    // The published copy has none of the file's own metadata, so the public page must not reveal it either.
    const {
      camera: _camera,
      takenAt: _takenAt,
      caption: _caption,
      creator: _creator,
      copyright: _copyright,
      ...appearance
    } = metadata;
    return { ...picture, name, metadata: appearance, warnings: [] };
  }
  const isLeftOut = product.published && !asset.isPublic;
  return { ...picture, name, metadata, warnings: isLeftOut ? [...warnings, NOT_PUBLIC] : warnings };
}
