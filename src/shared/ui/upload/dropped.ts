import { isLitter } from '../../lib/names.ts';

const LARGE_DROP = 200;

const folders = new WeakMap<File, string>();

/** Where a file lay within the folder that was dropped or picked, that folder included. Empty for a file that came alone. */
export function folderOf(file: File): string {
  return folders.get(file) ?? (file.webkitRelativePath ?? '').slice(0, -file.name.length);
}

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    folders.set(file, entry.fullPath.slice(1, -entry.name.length));
    return isLitter(file.name) ? [] : [file];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: File[] = [];
  // The browser returns a folder's entries in batches, and ends with an empty batch.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return files;
    files.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

/**
 * Returns every dropped file, including those in folders. Call it during the drop event, after which the
 * items are gone.
 */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const isLargeDrop = transfer.items.length > LARGE_DROP;
  const found = [...transfer.items].map((item) => {
    // Asking whether an item is a folder blocks on the disk. In a large drop, an item with a type is
    // assumed to be a file.
    const entry = isLargeDrop && item.type ? null : item.webkitGetAsEntry();
    return entry?.isDirectory ? filesUnder(entry) : (item.getAsFile() ?? []);
  });
  return (await Promise.all(found)).flat();
}

/** Returns the files of a file input, and empties it so that the same file can be picked again. */
export function takePickedFiles(input: HTMLInputElement): File[] {
  const files = [...(input.files ?? [])].filter((file) => !(file.webkitRelativePath && isLitter(file.name)));
  input.value = '';
  return files;
}
