import { isLitter } from '../../lib/names.ts';

const CROWD = 200;

const folders = new WeakMap<File, string>();

/** Where a file lay within the folder that was dropped, that folder included. Empty for a file dropped alone. */
export function folderOf(file: File): string {
  return folders.get(file) ?? '';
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
  // A folder is handed over in batches, until an empty one.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return files;
    files.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

/** Every dropped file, and those in dropped folders. Call during the event: the items do not outlast it. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const isCrowd = transfer.items.length > CROWD;
  const found = [...transfer.items].map((item) => {
    // Asking whether an item is a folder blocks on the disk. Among very many, one with a file type is taken for a file.
    const entry = isCrowd && item.type ? null : item.webkitGetAsEntry();
    return entry?.isDirectory ? filesUnder(entry) : (item.getAsFile() ?? []);
  });
  return (await Promise.all(found)).flat();
}
