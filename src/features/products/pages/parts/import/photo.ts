import { fileExtension, isLitter } from '../../../../../shared/lib/names.ts';
import { folderOf } from '../../../../../shared/ui/upload/dropped.ts';

/** A file to import. Its bytes are read only when they are needed. */
export interface Photo {
  /** With its folders. */
  path: string;
  size: number;
  read(): Promise<File>;
  /** Known only if another photo of its product has the same size. */
  sha256?: string;
}

/** Documents and raw files that lie beside photos under the same names. */
const COMPANION =
  /^(?:xmp|aae|txt|json|xml|html?|[ct]sv|xlsx?|docx?|pdf|psd|mov|mp4|zip|cr[23]|nef|arw|dng|raf|orf|rw2)$/;

export function isCompanion({ path }: Photo): boolean {
  return COMPANION.test(fileExtension(path));
}

export function isJunk(path: string): boolean {
  return path.split('/').some((name) => name === '__MACOSX' || isLitter(name));
}

export function toPhoto(file: File): Photo {
  return {
    path: (file.webkitRelativePath || folderOf(file) + file.name).normalize(),
    size: file.size,
    read: async () => file,
  };
}
