import { EntryNames } from '../../shared/lib/entry-names.ts';
import { type Actor, requireScopes } from '../_core/auth/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRecord, type Assets, parseFolder, type Trash } from '../assets/index.ts';
import { streamZip, type Zip, type ZipEntry } from '../delivery/index.ts';
import type { BulkAction, BulkResult } from './schemas.ts';

export interface BulkRequest {
  ids: string[];
  action: BulkAction;
  path?: string;
  tags?: string[];
}

export const MAX_SELECTION = 1000;

/** Applies an action to many files at once, or downloads them as a ZIP. */
export class Selections {
  constructor(
    private readonly core: Pick<Core, 'ledger' | 'scanner'>,
    private readonly assets: Assets,
    private readonly trash: Trash,
  ) {}

  /**
   * Changes each file in its own transaction, so that one which is locked or in use does not stop the
   * rest.
   */
  async apply(actor: Actor, request: BulkRequest): Promise<BulkResult> {
    const act = this.actionFor(actor, request);
    const result: BulkResult = { done: [], failed: [] };
    for (const id of new Set(request.ids)) {
      await yieldIfBusy();
      try {
        await act(id);
        result.done.push(id);
      } catch (error) {
        if (!(error instanceof AppError)) throw error;
        result.failed.push({ id, code: error.code, detail: error.message });
      }
    }
    return result;
  }

  /**
   * Builds a ZIP of the originals, without folders. Each file is read only while its part of the ZIP is
   * sent.
   */
  async zip(actor: Actor, ids: string[]): Promise<Zip> {
    const files: AssetRecord[] = [];
    for (const id of new Set(ids)) {
      await yieldIfBusy();
      files.push(await this.assets.getRecord(actor, id));
    }
    const names = new EntryNames();
    const entries: ZipEntry[] = [];
    for (const file of files) {
      await yieldIfBusy();
      await this.core.scanner.requireClean(file);
      entries.push({
        name: names.take(file.name),
        size: file.size,
        lastModified: file.createdAt,
        read: () => this.core.ledger.readVerified(file),
      });
    }
    return streamZip(entries);
  }

  private actionFor(actor: Actor, { action, path, tags }: BulkRequest): (id: string) => Promise<unknown> {
    if (action === 'trash' || action === 'purge') requireScopes(actor, ['delete']);
    if (action === 'trash') return (id) => this.trash.moveToTrash(actor, id);
    if (action === 'restore' || action === 'purge') return (id) => this.trash[action](actor, id);
    if (action === 'move' && path === undefined)
      throw invalidField('path', 'Moving needs a "path": a folder, or "" for the top.');
    if ((action === 'tag' || action === 'untag') && !tags)
      throw invalidField('tags', 'Adding or removing tags needs "tags".');
    const changes = {
      move: { path: action === 'move' ? parseFolder(path ?? '') : undefined },
      tag: { addTags: tags },
      untag: { removeTags: tags },
      publish: { isPublic: true },
      unpublish: { isPublic: false },
    }[action];
    return (id) => this.assets.update(actor, id, changes);
  }
}
