// What the visitor's page is given. It holds nothing of the library beyond what the link shares.
import type { Asset } from '../../assets/schemas.ts';

export interface SharedFile
  extends Pick<Asset, 'id' | 'name' | 'alt' | 'url' | 'mimeType' | 'metadata' | 'variants'> {
  /** The size of the download. */
  size?: number;
  downloadUrl: string;
}

export interface SharedListing {
  /** The open folder, relative to the shared one. */
  folder: string;
  folders: string[];
  files: SharedFile[];
  nextCursor: string | null;
}

export interface SharedView {
  file: SharedFile;
  previousId: string | null;
  nextId: string | null;
}

export interface UploadOffer {
  filesLeft: number;
  maxSize: number;
  allowedTypes: string[];
}
