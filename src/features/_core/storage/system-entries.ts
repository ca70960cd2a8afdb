/** What operating systems, file systems and NAS devices put on a volume by themselves. */
const SYSTEM_NAMES = new Set([
  'lost+found',
  'aquota.user',
  'aquota.group',
  '.zfs',
  '.snapshot',
  '.snapshots',
  '~snapshot',
  '#snapshot',
  '#recycle',
  '@recycle',
  '@recently-snapshot',
  '@eadir',
  'system volume information',
  '$recycle.bin',
  '.ds_store',
  '.documentrevisions-v100',
  '.fseventsd',
  '.spotlight-v100',
  '.temporaryitems',
  '.trashes',
]);

/** A desktop's trash, and the names that NFS and FUSE give to a deleted file that is still open. */
const SYSTEM_PATTERN = /^\.(trash(-\d+)?|(nfs|fuse_hidden)[0-9a-f]+)$/i;

/** Such an entry is not part of the store, and often only root may read it. */
export function isSystemEntry(name: string): boolean {
  return SYSTEM_NAMES.has(name.toLowerCase()) || SYSTEM_PATTERN.test(name);
}
