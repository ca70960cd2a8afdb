import type { Page } from '../../shared/api/page.ts';
import type { Folder } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import type { PageQuery } from '../paths.ts';

export interface FolderAddress {
  path: string;
  bucket?: string;
}

export class Folders {
  constructor(private readonly api: Connection) {}

  /** The folders in a folder. */
  list(
    query: Partial<FolderAddress> & PageQuery & { q?: string; name?: string } = {},
  ): Promise<Page<Folder>> {
    return this.api.call('GET', `/api/folders${toQueryString(query)}`);
  }

  create(folder: FolderAddress): Promise<Folder> {
    return this.api.call('POST', '/api/folders', folder);
  }

  /** Also renames. */
  move(request: FolderAddress & { to: string }): Promise<Folder> {
    return this.api.call('POST', '/api/folders/move', request);
  }

  /** Moves the folder's files to the trash. */
  delete(folder: FolderAddress): Promise<void> {
    return this.api.call('DELETE', `/api/folders${toQueryString(folder)}`);
  }

  restore(folder: FolderAddress): Promise<Folder> {
    return this.api.call('POST', '/api/folders/restore', folder);
  }
}
