import type { Share } from '../../../client/api.ts';
import { formatSize } from '../../lib/bytes.ts';
import { describeTypes } from '../../lib/file-types.ts';

/** Says who can open a link, and what they can do there. */
export function describeAudience({ hasPassword, upload, original }: Share): string {
  const who = hasPassword ? 'Anyone with the link and its password' : 'Anyone with the link';
  if (upload?.hidesFiles) return `${who} can upload files, but cannot see any.`;
  const download = original ? 'download the originals' : 'download';
  return upload ? `${who} can view, ${download} and upload.` : `${who} can view and ${download}.`;
}

/** Says how much a link has been used, and what its limits are. */
export function describeUse({ downloads, maxDownloads, upload }: Share): string {
  return [
    !upload?.hidesFiles && `Downloads: ${downloads}${maxDownloads ? ` of ${maxDownloads}` : ''}.`,
    upload && `Uploads: ${upload.files} of ${upload.maxFiles}.`,
    upload?.maxSize && `Each up to ${formatSize(upload.maxSize)}.`,
    upload?.allowedTypes.length && `Only: ${describeTypes(upload.allowedTypes)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Says why a link no longer opens, if its own settings show that. */
export function describeEnd({
  expiresAt,
  downloads,
  maxDownloads,
  upload,
  isTrashed,
}: Share): string | undefined {
  if (isTrashed) return 'In the trash';
  if (expiresAt && new Date(expiresAt) <= new Date()) return 'Expired';
  return !upload && maxDownloads !== null && downloads >= maxDownloads ? 'Used up' : undefined;
}
