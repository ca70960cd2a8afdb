import { toQueryString } from '../../../../client/connection.ts';
import type { Page } from '../../../../shared/api/page.ts';
import { call } from '../../../../shared/ui/api.ts';
import { describeError } from '../../../../shared/ui/feedback.svelte.ts';
import type { Asset } from '../../../assets/schemas.ts';
import type { LibraryProps, View } from '../../page-props.ts';
import type { AssetSummary } from '../../schemas.ts';
import { sortSummaries, summarise } from './summaries.ts';

/** This many summaries are loaded at once. More follow when a person reaches the end or selects all. */
const SUMMARIES_AHEAD = 20_000;
const MAX_SUMMARIES = 100_000;
const MAX_LOOKUP = 200;

export async function lookUpAssets(ids: string[]): Promise<Asset[]> {
  const assets: Asset[] = [];
  for (let start = 0; start < ids.length; start += MAX_LOOKUP) {
    const body = { ids: ids.slice(start, start + MAX_LOOKUP) };
    assets.push(...(await call<Page<Asset>>('POST', '/api/assets/lookup', body)).items);
  }
  return assets;
}

/**
 * The files of one folder or search. It holds a summary of each, which is enough to lay out, sort and select
 * them all, and loads in full only those that come into view.
 */
export class Listing {
  // Nothing here is `$derived`, which would stop updating when Back destroys the page that made the listing.
  files: AssetSummary[] = $state.raw([]);
  assets: ReadonlyMap<string, Asset> = $state.raw(new Map());
  selected: ReadonlySet<string> = $state.raw(new Set());
  hasMore = $state(false);
  error = $state('');
  /** The file that the Tab key reaches. */
  activeId: string | undefined = $state();
  /** Set to move the focus to the active file. The view resets it. */
  wantsFocus = $state(false);
  loadedAt = $state(0);

  private readonly query: View;
  private readonly sort: string | undefined;
  private ceiling = SUMMARIES_AHEAD;
  /** The request that loads each file in full, since the last refresh. */
  private requests = new Map<string, Promise<void> | undefined>();
  private loading: Promise<void> | undefined;
  private isOutdated = false;
  private isClosed = false;

  constructor(props: LibraryProps) {
    this.query = props.listQuery;
    this.sort = props.query.sort;
    this.files = sortSummaries(props.assets.items.map(summarise), this.sort);
    this.assets = new Map(props.assets.items.map((asset) => [asset.id, asset]));
    this.hasMore = props.assets.nextCursor !== null;
  }

  get selection(): AssetSummary[] {
    const { files, selected } = this;
    return files.filter(({ id }) => selected.has(id));
  }

  /** Takes the first screenful from newer props, and reloads the rest. */
  refresh({ assets, loadedAt }: LibraryProps): void {
    this.loadedAt = loadedAt;
    this.error = '';
    this.requests = new Map(assets.items.map(({ id }) => [id, undefined]));
    this.update(assets.items);
    if (assets.nextCursor || this.loading) this.loadSummaries();
    else this.setSummaries(assets.items.map(summarise), false);
  }

  update(assets: Asset[]): void {
    this.assets = new Map([...this.assets, ...assets.map((asset) => [asset.id, asset] as const)]);
  }

  /** Loads these files in full, unless they are loaded and up to date. */
  async load(ids: string[]): Promise<void> {
    const missing = ids.filter((id) => !this.requests.has(id));
    if (missing.length > 0) {
      const request = lookUpAssets(missing).then(
        (assets) => this.update(assets),
        (error) => {
          for (const id of missing) this.requests.delete(id);
          this.error = describeError(error);
        },
      );
      for (const id of missing) this.requests.set(id, request);
    }
    await Promise.all(ids.map((id) => this.requests.get(id)));
  }

  async loadMore(count = SUMMARIES_AHEAD): Promise<void> {
    await this.loading;
    if (!this.hasMore || this.error || this.ceiling >= MAX_SUMMARIES || this.loading) return;
    this.ceiling = Math.min(MAX_SUMMARIES, this.ceiling + count);
    await this.loadSummaries();
  }

  async loadAll(): Promise<void> {
    if (this.hasMore) await this.loadMore(MAX_SUMMARIES);
  }

  select(ids: Iterable<string>): void {
    this.selected = new Set(ids);
  }

  async selectAll(): Promise<void> {
    await this.loadAll();
    this.select(this.files.map(({ id }) => id));
  }

  focus(id: string | undefined): void {
    this.activeId = id;
    this.wantsFocus = true;
  }

  /** Takes files out of view at once, and moves the focus to the one that follows them. */
  remove(ids: string[]): void {
    const gone = new Set(ids);
    const first = this.files.findIndex(({ id }) => gone.has(id));
    if (first < 0) return;
    this.isOutdated = true;
    this.setSummaries(
      this.files.filter(({ id }) => !gone.has(id)),
      this.hasMore,
    );
    this.focus((this.files[first] ?? this.files.at(-1))?.id);
  }

  close(): void {
    this.isClosed = true;
  }

  private setSummaries(summaries: AssetSummary[], hasMore: boolean): void {
    this.files = sortSummaries(summaries, this.sort);
    this.hasMore = hasMore;
    if (this.selected.size > 0) this.select(this.selection.map(({ id }) => id));
  }

  /** Runs one load at a time. A load that is asked for meanwhile follows it. */
  private loadSummaries(): Promise<void> {
    this.isOutdated = true;
    this.loading ??= (async () => {
      try {
        while (this.isOutdated && !this.isClosed) await this.readSummaries();
      } catch (error) {
        this.error = describeError(error);
      }
      this.loading = undefined;
    })();
    return this.loading;
  }

  private async readSummaries(): Promise<void> {
    this.isOutdated = false;
    let read: AssetSummary[] = [];
    let cursor: string | undefined;
    for (let isLast = false; !isLast && !this.isClosed; ) {
      const query = toQueryString({ ...this.query, cursor });
      const page = await call<Page<AssetSummary>>('GET', `/api/assets/summaries${query}`);
      read = [...read, ...page.items];
      cursor = page.nextCursor ?? undefined;
      isLast = !cursor || read.length >= this.ceiling;
      // A list that shrank while it was reloaded would lose its scroll position and its selection.
      if (isLast || read.length > this.files.length) this.setSummaries(read, Boolean(cursor));
    }
  }
}

let last: { key: string; listing: Listing } | undefined;

/** Back builds the page again. In the browser the listing outlasts that, with its selection and its length. */
export function findListing(props: LibraryProps): Listing {
  if (typeof window === 'undefined') return new Listing(props);
  const key = JSON.stringify([props.listQuery, props.query.sort]);
  if (last?.key !== key) {
    last?.listing.close();
    last = { key, listing: new Listing(props) };
  }
  return last.listing;
}
