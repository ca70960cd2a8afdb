import type { Page } from '../../shared/api/page.ts';
import {
  type Actor,
  capExpiry,
  confine,
  confinedFolder,
  fileOwnerLimit,
  reachesFile,
} from '../_core/auth/index.ts';
import { note, type Queries } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { isId, newId, newToken } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { pageById } from '../_core/input/paging.ts';
import {
  type Assets,
  assetEntry,
  findRecords,
  parseFolder,
  readRecordPages,
  requireBucket,
} from '../assets/index.ts';
import { galleryEntry, presentShare } from './presenter.ts';
import type { ShareRecord, ShareRow } from './repository.ts';
import * as repository from './repository.ts';
import {
  DEFAULT_UPLOAD_FILES,
  type NewShare,
  type Share,
  type ShareOptions,
  type ShareQuery,
} from './schemas.ts';

const MAX_FILE_SHARES = 200;
const MAX_GALLERY_SHARES = 10_000;
const NEVER = Number.POSITIVE_INFINITY;

type Target = Partial<
  Pick<ShareRecord, 'assetId' | 'assetIds' | 'bucket' | 'bucketId' | 'folder' | 'ownerId' | 'uploadRules'>
>;

async function newRow(
  actor: Actor,
  options: ShareOptions,
  target: Omit<Target, 'bucket'>,
): Promise<ShareRow> {
  const { expires, password, maxDownloads, original } = options;
  const expiry = capExpiry(actor, expires ? Date.now() + expires * 1000 : NEVER);
  return {
    id: newId(),
    organisationId: actor.organisationId,
    assetId: null,
    assetIds: null,
    bucketId: null,
    folder: '',
    ownerId: null,
    trashedAt: null,
    uploadRules: null,
    uploads: 0,
    ...target,
    token: newToken(),
    createdBy: actor.userId,
    passwordHash: password
      ? await Bun.password.hash(password.normalize('NFC'), { algorithm: 'argon2id', memoryCost: 19_456 })
      : null,
    original: original ?? false,
    maxDownloads: maxDownloads ?? null,
    downloads: 0,
    expiresAt: expiry === NEVER ? null : new Date(expiry),
    createdAt: new Date(),
  };
}

/**
 * Makes, lists and revokes links for people without an account. Unlike a signed URL, a share link is a row,
 * so it can be counted and revoked.
 */
export class Shares {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database'>,
    private readonly assets: Assets,
  ) {
    this.db = core.database.queries;
  }

  async list(actor: Actor, query: ShareQuery): Promise<Page<Share>> {
    const folder = query.folder === undefined ? undefined : confine(actor, parseFolder(query.folder));
    const bucket =
      query.bucket || folder !== undefined ? await requireBucket(this.db, actor, query.bucket) : undefined;
    const page = await pageById(query, (limit, belowId) =>
      repository.listShares(this.db, actor, { bucketId: bucket?.id, folder, belowId }, limit),
    );
    return { ...page, items: page.items.map((share) => this.present(share)) };
  }

  async listForFile(actor: Actor, assetId: string): Promise<Share[]> {
    await this.assets.getRecord(actor, assetId);
    const shares = await repository.listShares(this.db, actor, { assetId }, MAX_FILE_SHARES);
    return shares.map((share) => this.present(share));
  }

  /** Shares a folder or a selection. */
  async create(actor: Actor, request: NewShare): Promise<Share> {
    if ((request.folder === undefined) === (request.ids === undefined))
      throw invalidField('folder', 'Send either "folder" or "ids".');
    const { bucket = null, ...target } = await (request.ids
      ? this.resolveSelection(actor, request.ids, request)
      : this.resolveFolder(actor, request));
    const row = await newRow(actor, request, target);
    await this.core.database.transact(async (trx) => {
      if ((await repository.countGalleryShares(trx, actor)) >= MAX_GALLERY_SHARES)
        throw new AppError(
          'too_many_shares',
          `An account can have ${MAX_GALLERY_SHARES} links to folders and selections. Revoke one first.`,
        );
      await repository.insertShare(trx, row);
      note(trx, galleryEntry('share.created', row));
    }, actor);
    return this.present({ ...row, bucket, fileName: null, fileTrashedAt: null });
  }

  async createForFile(actor: Actor, assetId: string, options: ShareOptions): Promise<Share> {
    const row = await newRow(actor, options, { assetId });
    const { bucket, name } = await this.assets.change(actor, assetId, async (trx, asset) => {
      if ((await repository.countFileShares(trx, assetId)) >= MAX_FILE_SHARES)
        throw new AppError(
          'too_many_shares',
          `A file can have ${MAX_FILE_SHARES} share links. Revoke one first.`,
        );
      await repository.insertShare(trx, row);
      note(
        trx,
        assetEntry('asset.shared', asset, {
          shareId: row.id,
          expiresAt: row.expiresAt?.toISOString() ?? null,
        }),
      );
    });
    return this.present({ ...row, bucket, fileName: name, fileTrashedAt: null });
  }

  /** Revokes a link of any kind that the actor can list. */
  async revoke(actor: Actor, id: string): Promise<void> {
    await this.core.database.transact(async (trx) => {
      const [share] = isId(id) ? await repository.listShares(trx, actor, { id }, 1) : [];
      if (!share || !(await repository.deleteShare(trx, id)))
        throw new AppError('share_not_found', `There is no share link with the id "${id}".`);
      const [asset] = share.assetId ? await findRecords(trx, [share.assetId]) : [];
      note(
        trx,
        asset ? assetEntry('asset.unshared', asset, { shareId: id }) : galleryEntry('share.revoked', share),
      );
    }, actor);
  }

  async revokeForFile(actor: Actor, assetId: string, id: string): Promise<void> {
    await this.assets.change(actor, assetId, async (trx, asset) => {
      if (!isId(id) || !(await repository.deleteShare(trx, id, assetId)))
        throw new AppError('share_not_found', `The file has no share link with the id "${id}".`);
      note(trx, assetEntry('asset.unshared', asset, { shareId: id }));
    });
  }

  private async resolveSelection(actor: Actor, ids: string[], request: NewShare): Promise<Target> {
    if (request.upload) throw invalidField('upload', "Only a folder's link can accept uploads.");
    if (request.bucket) await requireBucket(this.db, actor, request.bucket);
    const assetIds = [...new Set(ids)];
    const missing = new Set(assetIds);
    const buckets = new Map<string, string>();
    for await (const page of readRecordPages(this.db, assetIds.filter(isId)))
      for (const file of page.filter((record) => !record.trashedAt && reachesFile(actor, record))) {
        missing.delete(file.id);
        buckets.set(file.bucketId, file.bucket);
      }
    const [unknown] = missing;
    if (unknown !== undefined)
      throw new AppError('asset_not_found', `There is no asset with the id "${unknown}".`);
    const [bucketId = null, bucket = null] = (buckets.size === 1 && [...buckets][0]) || [];
    return { assetIds, bucketId, bucket, folder: confinedFolder(actor) };
  }

  private async resolveFolder(
    actor: Actor,
    { bucket, folder: path = '', upload }: NewShare,
  ): Promise<Target> {
    // The link would not carry the token's own limits on size and type.
    if (upload && actor.grant?.endUser)
      throw new AppError(
        'insufficient_scope',
        "An end user's token cannot make a link that accepts uploads.",
      );
    const { id: bucketId, name } = await requireBucket(this.db, actor, bucket);
    const folder = confine(actor, parseFolder(path));
    const ownerId = fileOwnerLimit(actor, bucketId);
    const isTop = folder === confinedFolder(actor);
    if (!isTop && !(await repository.folderExists(this.db, bucketId, folder, ownerId)))
      throw new AppError('folder_not_found', `There is no folder "${folder}".`);
    const uploadRules = upload && {
      maxFiles: upload.maxFiles ?? DEFAULT_UPLOAD_FILES,
      maxSize: upload.maxSize ?? null,
      allowedTypes: upload.allowedTypes ?? [],
      hidesFiles: upload.hidesFiles ?? false,
    };
    return { bucketId, bucket: name, folder, ownerId: ownerId ?? null, uploadRules: uploadRules ?? null };
  }

  private present(share: ShareRecord): Share {
    return presentShare(this.core.config.appUrl, share);
  }
}
