import type { Entry } from '../_core/database/index.ts';
import type { ShareRecord, ShareRow } from './repository.ts';
import type { Share } from './schemas.ts';

export function shareKind({ assetId, assetIds }: ShareRow): Share['kind'] {
  return assetId ? 'file' : assetIds ? 'selection' : 'folder';
}

/** Names a selection or a folder, without the folders above it. */
export function galleryName({ assetIds, folder }: ShareRow): string {
  if (assetIds) return assetIds.length === 1 ? '1 file' : `${assetIds.length} files`;
  return folder.split('/').at(-2) ?? 'All files';
}

/** The journal entry for a link to a selection or a folder. */
export function galleryEntry(action: 'share.created' | 'share.revoked', share: ShareRow): Entry {
  const { organisationId, id, bucketId, assetIds, folder, uploadRules, expiresAt } = share;
  return {
    organisationId,
    action,
    targetId: id,
    target: (!assetIds && folder) || galleryName(share),
    details: { bucketId, acceptsUploads: uploadRules !== null, expiresAt: expiresAt?.toISOString() ?? null },
  };
}

export function presentShare(appUrl: string, share: ShareRecord): Share {
  const kind = shareKind(share);
  return {
    id: share.id,
    url: `${appUrl}/s/${share.token}`,
    kind,
    name: share.fileName ?? galleryName(share),
    assetId: share.assetId,
    bucket: share.bucket,
    folder: kind === 'folder' ? share.folder : null,
    isTrashed: (share.trashedAt ?? share.fileTrashedAt) !== null,
    upload: share.uploadRules && { ...share.uploadRules, files: share.uploads },
    hasPassword: share.passwordHash !== null,
    original: share.original,
    downloads: share.downloads,
    maxDownloads: share.maxDownloads,
    expiresAt: share.expiresAt?.toISOString() ?? null,
    createdAt: share.createdAt.toISOString(),
  };
}
