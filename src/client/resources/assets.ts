import type { Page } from '../../shared/api/page.ts';
import type * as Api from '../api.ts';
import type {
  Asset,
  AssetSummary,
  AssetUse,
  BulkAction,
  BulkResult,
  Favicons,
  Share,
  ShareOptions,
  SignedUrl,
  SignOptions,
  Version,
} from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { jsonBody } from '../content.ts';
import { encodePath, type PageQuery, unwrapItems } from '../paths.ts';

/** Any parameter may also be given as text, as it is in a URL. */
export type AssetQuery = { [Name in keyof Api.AssetQuery]: Api.AssetQuery[Name] | string };

export interface AssetChanges extends Api.AssetChanges {
  /** @deprecated `update` has never sent this. Use `tags`, or the bulk action `tag`. */
  addTags?: string[];
}

export class Assets {
  constructor(private readonly api: Connection) {}

  list(query: AssetQuery = {}): Promise<Page<Asset>> {
    return this.api.call('GET', `/api/assets${toQueryString(query)}`);
  }

  /** Every match, page after page. */
  async *all(query: AssetQuery = {}): AsyncGenerator<Asset> {
    for (let cursor = query.cursor; ; ) {
      const { items, nextCursor } = await this.list({ limit: 200, ...query, cursor });
      yield* items;
      if (!nextCursor) return;
      cursor = nextCursor;
    }
  }

  get(id: string, options: { trashed?: boolean } = {}): Promise<Asset> {
    return this.api.call('GET', encodePath`/api/assets/${id}` + toQueryString(options));
  }

  stat(path: string, bucket?: string): Promise<Asset> {
    return this.api.call('GET', `/api/files/stat${toQueryString({ path, bucket })}`);
  }

  /** Also moves and renames, by `path`. */
  update(id: string, changes: Omit<AssetChanges, 'addTags'>): Promise<Asset> {
    return this.api.call('PATCH', encodePath`/api/assets/${id}`, changes);
  }

  /** Crops, flips and rotates an image, in place of any earlier edit. The asset gets new URLs. */
  edit(id: string, edit: Api.EditOptions): Promise<Asset> {
    return this.api.call('PUT', encodePath`/api/assets/${id}/edit`, edit);
  }

  undoEdit(id: string): Promise<Asset> {
    return this.api.call('DELETE', encodePath`/api/assets/${id}/edit`);
  }

  copy(id: string, path?: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/copy`, { path });
  }

  /** To the trash, unless `permanent`. */
  delete(id: string, options: { permanent?: boolean } = {}): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/assets/${id}` + toQueryString(options));
  }

  restore(id: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/restore`);
  }

  versions(id: string): Promise<Version[]> {
    return unwrapItems(this.api.call('GET', encodePath`/api/assets/${id}/versions`));
  }

  sign(id: string, options: SignOptions = {}): Promise<SignedUrl> {
    return this.api.call('POST', encodePath`/api/assets/${id}/sign`, options);
  }

  share(id: string, options: ShareOptions = {}): Promise<Share> {
    return this.api.call('POST', encodePath`/api/assets/${id}/shares`, options);
  }

  shares(id: string): Promise<Share[]> {
    return unwrapItems(this.api.call('GET', encodePath`/api/assets/${id}/shares`));
  }

  revokeShare(id: string, shareId: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/assets/${id}/shares/${shareId}`);
  }

  restoreVersion(id: string, version: number | string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/versions/${version}/restore`);
  }

  move(id: string, path: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/move`, { path });
  }

  lock(id: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/lock`);
  }

  unlock(id: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/unlock`);
  }

  /** The records that use the file. */
  uses(id: string): Promise<AssetUse[]> {
    return unwrapItems(this.api.call('GET', encodePath`/api/assets/${id}/uses`));
  }

  favicons(id: string): Promise<Favicons> {
    return this.api.call('POST', encodePath`/api/assets/${id}/favicons`);
  }

  /** Like `list`, with fewer fields and larger pages. */
  summaries(query: AssetQuery = {}): Promise<Page<AssetSummary>> {
    return this.api.call('GET', `/api/assets/summaries${toQueryString(query)}`);
  }

  lookup(ids: string[]): Promise<Asset[]> {
    return unwrapItems(this.api.call('POST', '/api/assets/lookup', { ids }));
  }

  /** Tags that files already have. */
  tags(query: { bucket?: string; q?: string } = {}): Promise<string[]> {
    return unwrapItems(this.api.call('GET', `/api/assets/tags${toQueryString(query)}`));
  }

  bulk(request: { ids: string[]; action: BulkAction; path?: string; tags?: string[] }): Promise<BulkResult> {
    return this.api.call('POST', '/api/assets/bulk', request);
  }

  emptyTrash(): Promise<void> {
    return this.api.call('DELETE', '/api/trash');
  }

  quarantined(query: PageQuery = {}): Promise<Page<Asset>> {
    return this.api.call('GET', `/api/quarantine${toQueryString(query)}`);
  }

  /** Scans the file for viruses again. */
  scan(id: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/scan`);
  }

  /** A ZIP of the files, as a `Response` whose body has not been read yet. */
  zip(ids: string[], signal?: AbortSignal): Promise<Response> {
    return this.api.download({ method: 'POST', path: '/api/assets/zip', signal, ...jsonBody({ ids }) });
  }
}
