import type { Actor } from '../_core/auth/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Asset } from '../assets/schemas.ts';
import type { UploadInput, Uploads } from '../uploads/index.ts';
import type { UploadOptions } from '../uploads/schemas.ts';
import { openUrl, type RemoteFile } from './request.ts';

interface UrlUploadInput extends Pick<UploadInput, 'idempotencyKey' | 'preconditions'> {
  url: string;
  filename?: string;
  options: UploadOptions;
}

/** For one account in one process. */
const MAX_FETCHES_AT_ONCE = 32;

/** Stores files that the service fetches itself. */
export class UrlUploads {
  private readonly running = new Map<string, number>();

  constructor(
    private readonly core: Pick<Core, 'config'>,
    private readonly uploads: Uploads,
  ) {}

  /** Starts a download. The caller must dispose of it. */
  open(url: string): Promise<RemoteFile> {
    return openUrl(url, { allowsPrivate: this.core.config.allowsPrivateFetches });
  }

  async upload(actor: Actor, { url, filename, options, ...conditions }: UrlUploadInput): Promise<Asset> {
    const first = await this.uploads.firstResult(actor, conditions.idempotencyKey);
    if (first) return first;
    // Whoever may not upload here cannot make the service send a request either.
    await this.uploads.admit(actor, filename || 'file', undefined, options);
    using _place = this.takePlace(actor);
    using remote = await this.open(url);
    return await this.uploads.ingest(actor, {
      ...conditions,
      filename: filename || remote.filename,
      body: remote.body,
      size: remote.size,
      options: () => options,
    });
  }

  private takePlace({ userId }: Actor): Disposable {
    const count = (): number => this.running.get(userId) ?? 0;
    if (count() >= MAX_FETCHES_AT_ONCE)
      throw new AppError('too_many_uploads', `An account can fetch ${MAX_FETCHES_AT_ONCE} URLs at a time.`, {
        retryAfter: 5,
      });
    this.running.set(userId, count() + 1);
    return {
      [Symbol.dispose]: () => {
        if (count() > 1) this.running.set(userId, count() - 1);
        else this.running.delete(userId);
      },
    };
  }
}
