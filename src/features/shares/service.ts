import {
  type Actor,
  capExpiry,
  findActiveActor,
  hasScope,
  reachesFile,
  Throttle,
} from '../_core/auth/index.ts';
import { note, type Queries } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { isId, newId, newToken } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type AssetRow, type Assets, assetEntry, findRecords } from '../assets/index.ts';
import type { Delivery, ServedFile } from '../delivery/index.ts';
import type { ShareRow } from './repository.ts';
import * as repository from './repository.ts';
import type { Share, ShareOptions } from './schemas.ts';

const MAX_SHARES = 200;
const NEVER = Number.POSITIVE_INFINITY;

function downloadLimitError(): AppError {
  return new AppError(
    'share_used_up',
    'This link has reached its download limit. Ask the sender for a new one.',
  );
}

/**
 * Manages links for people without an account. Unlike a signed URL, a share link is a row, so it can be
 * counted and revoked.
 */
export class Shares {
  private readonly db: Queries;
  private readonly guesses: Throttle;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database'>,
    private readonly assets: Assets,
    private readonly delivery: Delivery,
  ) {
    this.db = core.database.queries;
    this.guesses = new Throttle(core.database, {
      name: 'share-password',
      limit: 20,
      minutes: 15,
      what: 'wrong passwords',
    });
  }

  /** An end user's token is not shown links that outlive it. */
  async list(actor: Actor, assetId: string): Promise<Share[]> {
    await this.assets.getRecord(actor, assetId);
    const latest = capExpiry(actor, NEVER);
    return (await repository.listShares(this.db, assetId))
      .filter(({ expiresAt }) => (expiresAt?.getTime() ?? NEVER) <= latest)
      .map((row) => this.present(row));
  }

  async create(
    actor: Actor,
    assetId: string,
    { expires, password, maxDownloads, original }: ShareOptions,
  ): Promise<Share> {
    const expiry = capExpiry(actor, expires ? Date.now() + expires * 1000 : NEVER);
    const row: ShareRow = {
      id: newId(),
      organisationId: actor.organisationId,
      assetId,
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
    await this.assets.change(actor, assetId, async (trx, asset) => {
      if ((await repository.listShares(trx, assetId)).length >= MAX_SHARES) {
        throw new AppError('too_many_shares', `A file can have ${MAX_SHARES} share links. Revoke one first.`);
      }
      await repository.insertShare(trx, row);
      note(
        trx,
        assetEntry('asset.shared', asset, {
          shareId: row.id,
          expiresAt: row.expiresAt?.toISOString() ?? null,
        }),
      );
    });
    return this.present(row);
  }

  async revoke(actor: Actor, assetId: string, id: string): Promise<void> {
    await this.assets.change(actor, assetId, async (trx, asset) => {
      if (!isId(id) || !(await repository.deleteShare(trx, assetId, id)))
        throw new AppError('share_not_found', `The file has no share link with the id "${id}".`);
      note(trx, assetEntry('asset.unshared', asset, { shareId: id }));
    });
  }

  /**
   * Describes the shared file without counting a download, because chat apps open every link that they
   * see. A link with a password does not reveal the file's name.
   */
  async describe(token: string): Promise<{ file: { name: string; size: number } | null }> {
    const { share, file } = await this.open(token);
    return { file: share.passwordHash ? null : { name: file.name, size: file.size } };
  }

  async download(token: string, password: string): Promise<ServedFile> {
    const { share, file } = await this.open(token);
    if (share.passwordHash) {
      await this.guesses.count(share.id);
      if (!password || !(await Bun.password.verify(password.normalize('NFC'), share.passwordHash))) {
        throw invalidField('password', 'The password is wrong.', 'wrong_password');
      }
      await this.guesses.refund(share.id);
    }
    if (!(await repository.countDownload(this.db, share.id))) throw downloadLimitError();
    return file;
  }

  private async open(token: string): Promise<{ share: ShareRow; file: ServedFile }> {
    const share = /^[\w-]+$/.test(token) ? await repository.findShare(this.db, token) : undefined;
    const [asset] = share ? await findRecords(this.db, [share.assetId]) : [];
    if (!share || !asset || asset.trashedAt || !(await this.creatorMayRead(share, asset)))
      throw new AppError('share_not_found', 'This link was revoked, or its file was deleted.');
    if (share.expiresAt && share.expiresAt <= new Date())
      throw new AppError('share_expired', 'This link has expired. Ask the sender for a new one.');
    if (share.maxDownloads !== null && share.downloads >= share.maxDownloads) throw downloadLimitError();
    return {
      share,
      file: await this.delivery.openAssetFile(asset, share.original ? 'original' : 'published'),
    };
  }

  /** A link serves the file's later content too, so it works only while its creator could read that. */
  private async creatorMayRead({ createdBy }: ShareRow, asset: AssetRow): Promise<boolean> {
    if (!createdBy) return true;
    const creator = await findActiveActor(this.db, createdBy);
    return creator !== undefined && hasScope(creator, 'read') && reachesFile(creator, asset);
  }

  private present({
    id,
    token,
    passwordHash,
    original,
    downloads,
    maxDownloads,
    expiresAt,
    createdAt,
  }: ShareRow): Share {
    const times = { expiresAt: expiresAt?.toISOString() ?? null, createdAt: createdAt.toISOString() };
    return {
      id,
      url: `${this.core.config.appUrl}/s/${token}`,
      hasPassword: passwordHash !== null,
      original,
      downloads,
      maxDownloads,
      ...times,
    };
  }
}
