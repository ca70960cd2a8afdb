import type { Asset, Page } from '../../client/types.ts';
import { type Actor, requireAdmin } from '../_core/auth/index.ts';
import { isBadCopy } from '../_core/blobs/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { errorCode } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/paging.ts';
import { type Assets, noteQuarantine } from '../assets/index.ts';
import * as repository from './repository.ts';

export interface Safeguards {
  /** The largest file that the scanner takes, if there is one. */
  scanLimit: number | null;
  /** How many objects still wait to be encrypted, if encryption is on. */
  clearObjects: number | null;
  issuer: string | null;
}

const BACKLOG_PAGE = 200;

/** The files in quarantine, and the state of the safeguards that settings turn on. */
export class Protection {
  private readonly db: Queries;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
  ) {
    this.db = core.database.queries;
    core.scanner.onQuarantine(async (trx, blobId, finding) => {
      for (const asset of await repository.assetsWith(trx, blobId)) noteQuarantine(trx, asset, finding);
    });
  }

  async quarantined(actor: Actor, request: PageRequest): Promise<Page<Asset>> {
    const isAny = await repository.hasQuarantine(this.db, actor.organisationId);
    const page = await pageById(request, async (limit, below) =>
      isAny ? repository.quarantinedIds(this.db, actor, limit, below) : [],
    );
    const ids = page.items.map(({ id }) => id);
    const assetOf = await this.assets.byIds(actor, this.db, ids);
    return { ...page, items: ids.flatMap((id) => assetOf(id) ?? []) };
  }

  /** The one way out of quarantine: a new verdict. */
  async scanAgain(actor: Actor, id: string): Promise<Asset> {
    requireAdmin(actor);
    await this.core.scanner.scan(await this.assets.record(actor, id));
    return this.assets.get(actor, id);
  }

  /** Scans what was stored before there was a scanner. */
  async scanBacklog(signal: AbortSignal): Promise<void> {
    if (!this.core.config.scanner) return;
    const next = (after?: string): ReturnType<typeof repository.unscanned> =>
      repository.unscanned(this.db, BACKLOG_PAGE, after);
    for (let page = await next(); page.length > 0; page = await next(page.at(-1)?.blobId)) {
      for (const file of page) {
        signal.throwIfAborted();
        await this.core.scanner.scan(file).catch((error) => {
          if (!isBadCopy(error) && errorCode(error) !== 'not_found') throw error;
        });
      }
    }
  }

  async safeguards(actor: Actor): Promise<Safeguards> {
    const { config, keyring } = this.core;
    return {
      scanLimit: config.scanner?.maxSize ?? null,
      clearObjects: keyring.currentId ? await repository.countClear(this.db, actor.organisationId) : null,
      issuer: config.identityProvider?.issuer ?? null,
    };
  }
}
