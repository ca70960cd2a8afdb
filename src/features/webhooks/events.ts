import type { Entry, Transaction, WithdrawnFile } from '../_core/database/index.ts';
import { RECIPES } from '../_core/images/index.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { servedPaths } from '../assets/index.ts';
import { type FileUrls, pathAddress, renditionFileName } from '../delivery/index.ts';
import type { Deliveries } from './deliveries.ts';
import type { FileRange, WebhookRow } from './repository.ts';
import * as repository from './repository.ts';
import { WEBHOOK_EVENTS, type WebhookEvent, type WebhookEventType, type WithdrawnUrls } from './schemas.ts';

/** Keeps an event's body below 100 kB, which is all that some web frameworks accept by default. */
const FILES_PER_EVENT = 100;

function subscribers(webhooks: WebhookRow[], type: WebhookEventType): WebhookRow[] {
  return webhooks.filter(({ events }) => events.length === 0 || events.includes(type));
}

/** The files that an event about a whole folder or bucket withdraws. */
function withdrawnRange(
  { organisationId, action, target, details }: Entry,
  servesByPath: boolean,
): FileRange | undefined {
  const bucket = { organisationId, bucketId: String(details?.bucketId) };
  if (action === 'bucket.unpublished') return { ...bucket, folder: '' };
  // The bucket has stopped serving files by path.
  if (action === 'urls.withdrawn') return { ...bucket, folder: '', formerFolder: '' };
  const tree = { ...bucket, folder: target, ownerId: details?.ownerId ? String(details.ownerId) : undefined };
  if (action === 'folder.moved' && servesByPath)
    return { ...tree, formerFolder: String(details?.previousPath) };
  return action === 'folder.trashed' ? tree : undefined;
}

/** Turns a transaction's journal entries into webhook events, in that same transaction. */
export class EventPublisher {
  private readonly continueLater: Enqueue<FileRange>;

  constructor(
    private readonly core: Pick<Core, 'database' | 'images' | 'jobs'>,
    private readonly urls: FileUrls,
    private readonly deliveries: Deliveries,
  ) {
    this.continueLater = core.jobs.define<FileRange>({
      name: 'list-withdrawn-urls',
      retries: 20,
      concurrency: 1,
      run: (range) => core.database.transact((trx) => this.publishNextPage(trx, range)),
    });
  }

  async publish(trx: Transaction, entries: Entry[]): Promise<void> {
    const events = entries.filter(({ action }) => WEBHOOK_EVENTS.includes(action as WebhookEventType));
    for (const [organisationId, own] of Map.groupBy(events, (entry) => entry.organisationId)) {
      const webhooks = await repository.lockWebhooks(trx, organisationId);
      for (const entry of own) {
        const type = entry.action as WebhookEventType;
        const interested = subscribers(webhooks, type);
        if (interested.length > 0)
          await this.deliveries.queue(trx, interested, { type, data: await this.describe(trx, entry) });
      }
    }
  }

  private async describe(trx: Transaction, entry: Entry): Promise<WebhookEvent['data']> {
    const { bucketId, ...facts } = entry.details ?? {};
    if (entry.action.startsWith('product.')) return { id: entry.targetId, bucket: '', path: '', ...facts };
    const bucket = await repository.findBucket(trx, String(bucketId));
    const servesByPath = bucket?.servesByPath ?? false;
    const range = withdrawnRange(entry, servesByPath);
    const files = range ? await this.takePage(trx, range) : entry.withdrawn ? [entry.withdrawn] : [];
    return {
      id: range ? null : entry.targetId,
      bucket: bucket?.name ?? '',
      path: range?.folder ?? entry.target,
      ...facts,
      ...this.listUrls(files, String(bucketId), servesByPath || range?.formerFolder !== undefined),
    };
  }

  private async publishNextPage(trx: Transaction, range: FileRange): Promise<void> {
    const type = 'urls.withdrawn';
    const interested = subscribers(await repository.lockWebhooks(trx, range.organisationId), type);
    const files = interested.length > 0 ? await this.takePage(trx, range) : [];
    if (files.length === 0) return;
    const bucket = await repository.findBucket(trx, range.bucketId);
    const urls = this.listUrls(
      files,
      range.bucketId,
      bucket?.servesByPath || range.formerFolder !== undefined,
    );
    const data = { id: null, bucket: bucket?.name ?? '', path: range.folder, ...urls };
    await this.deliveries.queue(trx, interested, { type, data });
  }

  /** Returns the first files of the range, and queues a job for the rest. */
  private async takePage(trx: Transaction, range: FileRange): Promise<WithdrawnFile[]> {
    const { files, nextAfterId } = await repository.listPublicFiles(trx, range, FILES_PER_EVENT);
    if (nextAfterId) await this.continueLater(trx, { ...range, afterId: nextAfterId });
    const { folder, formerFolder } = range;
    const formerPath = (path: string): string =>
      path.startsWith(folder) ? (formerFolder ?? folder) + path.slice(folder.length) : path;
    return files.map((file) => ({
      urlKey: formerFolder === undefined ? file.urlKey : undefined,
      mimeType: file.mimeType,
      paths: servedPaths(file).map(formerPath),
    }));
  }

  /** Derives the URLs from each file's type, because a deleted file's variant rows are already gone. */
  private listUrls(files: WithdrawnFile[], bucketId: string, byPathToo: boolean): WithdrawnUrls | undefined {
    const variants = RECIPES.map(({ name }) => renditionFileName(name, 'image/webp'));
    const listed: WithdrawnUrls = { withdrawnUrls: [], withdrawnPrefixes: [] };
    for (const { urlKey, mimeType, paths } of files) {
      if (urlKey) {
        const hasVariants = this.core.images.renditionFor(mimeType) !== 'none';
        const names = [...(hasVariants ? variants : []), renditionFileName('original', mimeType)];
        listed.withdrawnUrls.push(...names.map((fileName) => this.urls.public({ urlKey, fileName })));
        listed.withdrawnPrefixes.push(this.urls.public({ urlKey, fileName: '' }));
      }
      const byPath = byPathToo ? paths.map((path) => this.urls.public(pathAddress({ bucketId, path }))) : [];
      listed.withdrawnUrls.push(...byPath);
      listed.withdrawnPrefixes.push(...byPath);
    }
    return listed.withdrawnUrls.length > 0 ? listed : undefined;
  }
}
