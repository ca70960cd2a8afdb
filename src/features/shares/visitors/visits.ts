import {
  type Actor,
  fileOwnerLimit,
  findActiveActor,
  hasScope,
  reachesBucket,
  reachesFile,
  Throttle,
} from '../../_core/auth/index.ts';
import type { Queries } from '../../_core/database/index.ts';
import { AppError, invalidField } from '../../_core/errors.ts';
import type { Core } from '../../_core/index.ts';
import { createSigner, type Signer } from '../../_core/signing/signer.ts';
import { type AssetRecord, findRecords } from '../../assets/index.ts';
import { countDownload, findShare, type ShareRow } from '../repository.ts';

/** An open link. A file's link has its `file`, and any other has the `creator` whose rights limit it. */
export type Visit = FileVisit | GalleryVisit;
export interface FileVisit {
  share: ShareRow;
  file: AssetRecord;
}
export interface GalleryVisit {
  share: ShareRow;
  file?: undefined;
  creator: Actor;
  /** The name of the link's bucket, if it has one. */
  bucket: string | null;
  /** Set if a folder's link shows only this account's files. */
  ownerId: string | undefined;
}

/** How long a visitor can go on after giving the password, or resume after starting a download. */
export const PASS_SECONDS = 86_400;

export function linkNotFound(): AppError {
  return new AppError('share_not_found', 'This link was revoked, or what it shared was deleted.');
}

export function downloadLimitError(): AppError {
  return new AppError(
    'share_used_up',
    'This link has reached its download limit. Ask the sender for a new one.',
  );
}

export function isUsedUp({ downloads, maxDownloads }: ShareRow): boolean {
  return maxDownloads !== null && downloads >= maxDownloads;
}

export function requireUnexpired({ expiresAt }: ShareRow): void {
  if (expiresAt && expiresAt <= new Date())
    throw new AppError('share_expired', 'This link has expired. Ask the sender for a new one.');
}

/** Decides whether a link opens. Every request of a visitor starts here, so nothing outlives the link. */
export class Visits {
  private readonly db: Queries;
  private readonly guesses: Throttle;
  private readonly signer: Signer;

  constructor(private readonly core: Pick<Core, 'database' | 'scanner' | 'secret'>) {
    this.db = core.database.queries;
    this.signer = createSigner(core.secret, 'share-pass');
    this.guesses = new Throttle(core.database, {
      name: 'share-password',
      limit: 20,
      minutes: 15,
      what: 'wrong passwords',
    });
  }

  /** Checks everything but the password and the download limit. A link works only while its creator could read its files. */
  async open(token: string): Promise<Visit> {
    const share = /^[\w-]+$/.test(token) ? await findShare(this.db, token) : undefined;
    if (!share || share.trashedAt) throw linkNotFound();
    const creator = share.createdBy ? await findActiveActor(this.db, share.createdBy) : undefined;
    if (share.createdBy && !(creator && hasScope(creator, 'read'))) throw linkNotFound();
    if (share.assetId) {
      const [file] = await findRecords(this.db, [share.assetId]);
      if (!file || file.trashedAt || (creator && !reachesFile(creator, file))) throw linkNotFound();
      requireUnexpired(share);
      await this.core.scanner.requireClean(file);
      return { share, file };
    }
    if (!creator || (share.bucketId && !reachesBucket(creator, share.bucketId))) throw linkNotFound();
    requireUnexpired(share);
    const ownerId = share.ownerId ?? fileOwnerLimit(creator, share.bucketId ?? undefined);
    return { share, creator, bucket: share.bucket, ownerId };
  }

  async checkPassword({ id, passwordHash }: ShareRow, password: string): Promise<void> {
    if (!passwordHash) return;
    await this.guesses.count(id);
    if (!password || !(await Bun.password.verify(password.normalize('NFC'), passwordHash)))
      throw invalidField('password', 'The password is wrong.', 'wrong_password');
    await this.guesses.refund(id);
  }

  async countDownload({ id }: ShareRow): Promise<void> {
    if (!(await countDownload(this.db, id))) throw downloadLimitError();
  }

  /** A pass proves that its holder did something on this link, such as giving the password. `subject` says what. */
  issuePass({ id }: ShareRow, subject: string): string {
    const expires = Date.now() + PASS_SECONDS * 1000;
    return `${expires}.${this.signer.sign([id, subject, expires].join('\n'))}`;
  }

  acceptsPass({ id }: ShareRow, subject: string, pass: string | null): boolean {
    const [expires, signature = ''] = (pass ?? '').split('.');
    return Number(expires) > Date.now() && this.signer.verify([id, subject, expires].join('\n'), signature);
  }
}
