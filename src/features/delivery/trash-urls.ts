// A trashed file's own URLs are dead. Its pictures are shown in the trash under other names, which are always signed.
import type { FileAddress } from './urls.ts';

const PREFIX = 'trashed-';

export function trashAddress(address: FileAddress): FileAddress {
  return { ...address, fileName: PREFIX + address.fileName };
}

/** Returns the ordinary file name that a trash address stands for, or undefined for any other name. */
export function parseTrashFileName(fileName: string): string | undefined {
  return fileName.startsWith(PREFIX) ? fileName.slice(PREFIX.length) : undefined;
}
