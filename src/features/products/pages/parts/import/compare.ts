// Compares photos with those that a gallery already has.
import { cleanName, splitName } from '../../../../../shared/lib/names.ts';
import type { ProductOriginal } from '../../../schemas.ts';
import type { Photo } from './photo.ts';

export interface Step<Item extends Photo> {
  photo: Item;
  state: 'new' | 'identical' | 'changed';
  /** For a changed photo, the image that has its name. */
  imageId?: string;
}

async function hashFile(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  // `crypto.subtle` is missing on a page served over plain HTTP.
  const digest = crypto.subtle
    ? new Uint8Array(await crypto.subtle.digest('SHA-256', bytes))
    : (await import('@noble/hashes/sha2.js')).sha256(bytes);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Hashes only the photos whose size says that they may be copies, so that a first import reads nothing twice. */
export async function hashPossibleCopies(photos: Photo[], originals: ProductOriginal[]): Promise<void> {
  const bySize = Map.groupBy([...photos, ...originals], ({ size }) => size);
  for (const photo of photos) {
    if (photo.sha256 || bySize.get(photo.size)?.length === 1) continue;
    // A file that cannot be read is reported when its turn to be uploaded comes.
    photo.sha256 = await photo
      .read()
      .then(hashFile)
      .catch(() => undefined);
  }
}

function nameKey(path: string): string {
  return splitName(cleanName(path))[0].toLowerCase();
}

/** Call `hashPossibleCopies` first. An image is replaced at most once, and never if it is among the photos. */
export function planGallery<Item extends Photo>(photos: Item[], originals: ProductOriginal[]): Step<Item>[] {
  const seen = new Set(originals.map(({ sha256 }) => sha256));
  const incoming = new Set(photos.map(({ sha256 }) => sha256));
  const replaceable = Map.groupBy(
    originals.filter(({ sha256 }) => !incoming.has(sha256)),
    ({ originalName }) => nameKey(originalName),
  );
  return photos.map((photo) => {
    if (photo.sha256 && seen.has(photo.sha256)) return { photo, state: 'identical' };
    if (photo.sha256) seen.add(photo.sha256);
    const imageId = replaceable.size > 0 ? replaceable.get(nameKey(photo.path))?.shift()?.imageId : undefined;
    return { photo, state: imageId ? 'changed' : 'new', imageId };
  });
}
