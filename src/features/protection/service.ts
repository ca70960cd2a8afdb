import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '../../shared/api/page.ts';
import { type Actor, requireAdmin } from '../_core/auth/index.ts';
import { isBadCopy } from '../_core/blobs/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { hasCode } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import { type Assets, noteQuarantine } from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import * as repository from './repository.ts';

export interface Safeguards {
  /** The largest file that the scanner takes, if there is one. */
  scanLimit: number | null;
  /** Why the scanner cannot be relied on now, and what to do about it. */
  scannerProblem: string | null;
  /** How many objects still wait to be encrypted, if encryption is on. */
  clearObjects: number | null;
  issuer: string | null;
}

export interface ScanCounts {
  scanned: number;
  quarantined: number;
  unreadable: number;
}

const BACKLOG_PAGE = 200;
const PAGE_WAIT_MS = 5000;
const UNCHECKED = 'clamd did not respond in time, so its limits could not be checked.';

/** The files in quarantine, and the state of the safeguards that settings turn on. */
export class Protection {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'keyring' | 'log' | 'scanner'>,
    private readonly assets: Assets,
  ) {
    this.db = core.database.queries;
    core.scanner.onQuarantine(async (trx, blobId, finding) => {
      for (const asset of await repository.listAssetsByBlob(trx, blobId)) noteQuarantine(trx, asset, finding);
    });
  }

  async quarantined(actor: Actor, request: PageRequest): Promise<Page<Asset>> {
    const isAny = await repository.hasQuarantine(this.db, actor.organisationId);
    const page = await pageById(request, async (limit, below) =>
      isAny ? repository.listQuarantinedIds(this.db, actor, limit, below) : [],
    );
    const ids = page.items.map(({ id }) => id);
    const findAsset = await this.assets.presentByIds(actor, this.db, ids);
    return { ...page, items: ids.flatMap((id) => findAsset(id) ?? []) };
  }

  /** Scans a file again. A new, clean verdict is the only way to leave quarantine. */
  async scanAgain(actor: Actor, id: string): Promise<Asset> {
    requireAdmin(actor);
    await this.core.scanner.scan(await this.assets.getRecord(actor, id));
    return this.assets.get(actor, id);
  }

  /** Scans what was stored before there was a scanner. */
  async scanBacklog(signal: AbortSignal): Promise<void> {
    if (this.core.config.scanner) await this.scanAll(null, () => signal.throwIfAborted());
  }

  /** Scans again everything that was called clean, as is needed after a lax clamd was corrected. */
  async rescan(onProgress: (scanned: number) => void): Promise<ScanCounts> {
    return this.scanAll('clean', onProgress);
  }

  /** Logs an error if clamd would pass files that it did not scan in full. */
  async reportLaxScanner(): Promise<void> {
    const problem = await this.core.scanner.checkLimits();
    if (problem) this.core.log.error(`The virus scanner is too lax: ${problem}`);
  }

  private async scanAll(verdict: 'clean' | null, beforeEach: (scanned: number) => void): Promise<ScanCounts> {
    const counts: ScanCounts = { scanned: 0, quarantined: 0, unreadable: 0 };
    const next = (after?: string): ReturnType<typeof repository.listBlobsByVerdict> =>
      repository.listBlobsByVerdict(this.db, verdict, BACKLOG_PAGE, after);
    for (let page = await next(); page.length > 0; page = await next(page.at(-1)?.blobId)) {
      for (const file of page) {
        beforeEach(counts.scanned);
        try {
          if ((await this.core.scanner.scan(file)).verdict !== 'clean') counts.quarantined++;
          counts.scanned++;
        } catch (error) {
          if (isBadCopy(error)) counts.unreadable++;
          else if (!hasCode(error, 'not_found')) throw error;
        }
      }
    }
    return counts;
  }

  /** The page does not wait for a scanner that hangs. */
  private async describeScannerProblem(): Promise<string | null> {
    if (!this.core.config.scanner) return null;
    const checked = this.core.scanner.checkLimits().catch(() => UNCHECKED);
    return Promise.race([checked, sleep(PAGE_WAIT_MS, UNCHECKED, { ref: false })]);
  }

  async safeguards(actor: Actor): Promise<Safeguards> {
    const { config, keyring } = this.core;
    return {
      scanLimit: config.scanner?.maxSize ?? null,
      scannerProblem: await this.describeScannerProblem(),
      clearObjects: keyring.currentId
        ? await repository.countUnencrypted(this.db, actor.organisationId)
        : null,
      issuer: config.identityProvider?.issuer ?? null,
    };
  }
}
