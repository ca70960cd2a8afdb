import { type Actor, reachesBucket } from '../_core/auth/index.ts';
import type { Variant } from '../_core/blobs/index.ts';
import { quarantineMessage } from '../_core/scanner/index.ts';
import type { Scan } from '../_core/scanner/schemas.ts';
import {
  type FileAddress,
  hasVector,
  pathAddress,
  renditionFileName,
  trashAddress,
  UNEDITED,
  type UrlBuilder,
  VECTOR_FILE_NAME,
} from '../delivery/index.ts';
import { servedMetadata, servedVariants } from './picture.ts';
import type { AssetRecord } from './repositories/assets.ts';
import type { Asset, VariantName } from './schemas.ts';

const VARIANT_NAMES: VariantName[] = ['xs', 'sm', 'md'];

export function isImage(record: Pick<AssetRecord, 'analysis'>): boolean {
  return record.analysis?.rendition === 'image';
}

export function isPublic(record: Pick<AssetRecord, 'isPublic' | 'bucketIsPublic'>): boolean {
  return record.isPublic && record.bucketIsPublic !== false;
}

/** The person or app that views a record. `public` is a visitor who has not signed in. */
export type Viewer = Actor | 'public';

/**
 * Whoever may see a record sees its files, even those of other accounts. But an app sees only the
 * files of the buckets that it has now, and a visitor only those that a public URL serves.
 */
export function isShownInRecord(viewer: Viewer, record: AssetRecord): boolean {
  if (record.trashedAt) return false;
  return viewer === 'public' ? isPublic(record) && !record.finding : reachesBucket(viewer, record.bucketId);
}

/** Returns the address of a rendition. The default is the one that the asset's `url` serves. */
export function fileAddress(
  record: AssetRecord,
  rendition = isImage(record) ? 'full' : 'original',
): FileAddress {
  return {
    urlKey: record.urlKey,
    fileName: renditionFileName(rendition, rendition === 'original' ? record.mimeType : 'image/webp'),
  };
}

export function urlFor(urls: UrlBuilder, record: AssetRecord, address: FileAddress): string {
  if (record.trashedAt && !address.fileName.startsWith('original.'))
    return urls.signed(trashAddress(address)).url;
  return isPublic(record) ? urls.public(address) : urls.signed(address).url;
}

/** Undefined unless the file is served by its path. */
export function addressByPath(record: AssetRecord): FileAddress | undefined {
  const { servesByPath, trashedAt, bucketId, folder, name } = record;
  return servesByPath && isPublic(record) && !trashedAt
    ? pathAddress({ bucketId, path: folder + name })
    : undefined;
}

export function presentAsset(
  urls: UrlBuilder,
  record: AssetRecord,
  variants: Variant[],
  scan: Scan | null,
): Asset {
  const buildUrl = (address: FileAddress): string => urlFor(urls, record, address);
  const served = servedVariants(record, variants);
  const findVariant = (name: string): Variant | undefined => served.find(({ recipe }) => recipe === name);
  const url = buildUrl(fileAddress(record));
  const byPath = addressByPath(record);
  const full = isImage(record) ? findVariant('full') : undefined;
  const sizes = VARIANT_NAMES.flatMap((name) => {
    const variant = findVariant(name);
    return variant
      ? [[name, { url: buildUrl(fileAddress(record, name)), width: variant.width, height: variant.height }]]
      : [];
  });
  return {
    id: record.id,
    bucket: record.bucket,
    path: record.folder + record.name,
    name: record.name,
    originalName: record.originalName,
    isPublic: isPublic(record),
    url,
    pathUrl: byPath ? urls.public(byPath) : null,
    mimeType: isImage(record) ? 'image/webp' : record.mimeType,
    size: full?.size ?? record.size,
    metadata: servedMetadata(record),
    variants: Object.fromEntries(sizes),
    ...(isPublic(record) &&
      hasVector(record) && { vectorUrl: urls.public({ urlKey: record.urlKey, fileName: VECTOR_FILE_NAME }) }),
    original: {
      url: isImage(record) ? urls.signed(fileAddress(record, 'original')).url : url,
      mimeType: record.mimeType,
      size: record.size,
      sha256: record.sha256,
      ...(isImage(record) && record.analysis?.size),
    },
    focalPoint: record.focalPoint,
    edit: record.edit && { crop: record.edit.crop, flip: record.edit.flip, rotate: record.edit.rotate },
    unedited: record.edit && { url: urls.signed(fileAddress(record, UNEDITED)).url, ...record.edit.base },
    warnings: [
      ...(record.finding ? [{ code: 'file_quarantined', message: quarantineMessage(record) }] : []),
      ...(record.analysis?.warnings ?? []),
    ],
    scan,
    title: record.title,
    alt: record.alt,
    tags: record.tags,
    customMetadata: record.custom,
    ownerId: record.ownerId,
    version: record.version,
    downloadCount: record.downloads,
    lastAccessedAt: record.lastAccessedAt?.toISOString() ?? null,
    trashedAt: record.trashedAt?.toISOString() ?? null,
    isLocked: record.isLocked,
    isReadOnly: record.isReadOnly,
    expiresAt: record.expiresAt?.toISOString() ?? null,
    createdAt: record.createdAt.toISOString(),
    updatedAt: record.updatedAt.toISOString(),
  };
}
