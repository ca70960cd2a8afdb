import { firstRestricted } from '../../shared/api/transforms.ts';
import { cleanName } from '../../shared/lib/names.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError, errorMessage, hasCode, invalidField } from '../_core/errors.ts';
import type { Transform } from '../_core/images/schemas.ts';
import {
  checkCombination,
  FAVICON_FILES,
  FAVICON_ZIP,
  type FileAddress,
  faviconTags,
  followsFocalPoint,
  PRESET_FILE_NAME,
  parseCropArea,
  parseTransform,
  requirePreset,
  toTransformSource,
  type UrlBuilder,
} from '../delivery/index.ts';
import type { SignedUrl } from '../delivery/schemas.ts';
import { requireImage, requireImageVariants, requireReachable } from './policy.ts';
import { addressByPath, fileAddress, isImage, isPublic, urlFor } from './presenter.ts';
import { type AssetRecord, findRecords } from './repositories/assets.ts';
import type { Favicons, SignOptions } from './schemas.ts';

function requestedTransform({ transform, preset }: SignOptions): Transform {
  return parseTransform(Object.entries({ ...transform, ...(preset !== undefined && { preset }) }), true);
}

/** Throws unless the asset with this id is an image that the actor may read. */
export async function requireWatermark(db: Queries, actor: Actor, id: string): Promise<void> {
  try {
    requireImage(requireReachable(actor, id, (await findRecords(db, [id]))[0]));
  } catch (error) {
    if (!hasCode(error, 'asset_not_found', 'not_an_image', 'file_quarantined')) throw error;
    const message = `"watermark" must be an image that you may read. ${errorMessage(error)}`;
    throw new AppError('invalid_transform', message, { details: { field: 'watermark' } });
  }
}

/** Checks the preset and the watermark that a link is to use. */
export async function checkLinkTransform(db: Queries, actor: Actor, options: SignOptions): Promise<void> {
  const transform = requestedTransform(options);
  if (transform.preset) await requirePreset(db, actor.organisationId, transform.preset);
  else checkCombination(transform);
  if (transform.watermark) await requireWatermark(db, actor, transform.watermark);
}

function addressFor(record: AssetRecord, options: SignOptions): FileAddress {
  const { variant, byPath } = options;
  const transform = requestedTransform(options);
  const isTransformed = Object.keys(transform).length > 0;
  const size = toTransformSource(record)?.analysis.size;
  if (size) parseCropArea(transform.crop, size);
  else if (isTransformed || (variant && variant !== 'original')) {
    throw invalidField(
      isTransformed ? 'transform' : 'variant',
      `"${record.name}" is not an image, and has no preview.`,
    );
  }
  if (transform.preset) {
    if (variant || byPath)
      throw invalidField('preset', 'A link that serves a preset alone takes neither "variant" nor "byPath".');
    return { urlKey: record.urlKey, fileName: PRESET_FILE_NAME, transform };
  }
  if (!byPath) return { ...fileAddress(record, variant ?? (isTransformed ? 'full' : undefined)), transform };
  const address = addressByPath(record);
  if (!address || variant)
    throw invalidField('byPath', 'A link by path needs a file that has a "pathUrl", and takes no "variant".');
  return { ...address, transform };
}

/** The name under which a link's file is saved, if the request sets one. */
export function requestedFileName({ filename, download }: SignOptions): string | undefined {
  if (filename && typeof download === 'string' && download !== filename)
    throw invalidField('filename', '"filename" and "download" give different names. Send only one of them.');
  const name = filename ?? (typeof download === 'string' ? download : undefined);
  return name && cleanName(name.replace(/[/\\]/g, '_'));
}

export function signAsset(
  urls: UrlBuilder,
  actor: Actor,
  record: AssetRecord,
  options: SignOptions,
): SignedUrl {
  const saveAs = requestedFileName(options);
  const { expires, download = Boolean(saveAs), variant, byPath } = options;
  const permanent = options.permanent || byPath;
  const address = { ...addressFor(record, options), saveAs };
  if (
    permanent &&
    (!isPublic(record) || expires !== undefined || (variant === 'original' && isImage(record)))
  ) {
    throw invalidField(
      'permanent',
      'Only a public file can have a permanent link, with no "expires", and never for an image\'s original.',
    );
  }
  // An end user's token may name a URL that is public anyway, but may not sign one that never expires.
  const needsSignature = saveAs || firstRestricted(address.transform ?? {});
  const cappedAt = permanent && needsSignature ? actor.grant?.expiresAt : undefined;
  const link =
    permanent && !cappedAt
      ? { url: urls.public(address), expiresAt: null }
      : urls.signed(address, cappedAt ?? (expires && Date.now() + expires * 1000));
  const extras = [
    download && 'download=1',
    // Stowage ignores this parameter. It stops caches from serving a crop made for an earlier focal point.
    record.focalPoint &&
      followsFocalPoint(address.transform ?? {}) &&
      `v=${record.focalPoint.x},${record.focalPoint.y}`,
  ].filter(Boolean);
  if (extras.length === 0) return link;
  const [base, query] = link.url.split('?');
  return { ...link, url: `${base}?${[...extras, query].filter(Boolean).join('&')}` };
}

export function buildFavicons(urls: UrlBuilder, record: AssetRecord): Favicons {
  requireImageVariants(record);
  const buildUrl = (fileName: string): string => urlFor(urls, record, { urlKey: record.urlKey, fileName });
  return {
    items: [...FAVICON_FILES].map(([name, mimeType]) => ({ name, mimeType, url: buildUrl(name) })),
    zipUrl: buildUrl(FAVICON_ZIP),
    html: faviconTags(buildUrl),
  };
}
