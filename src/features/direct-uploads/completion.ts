import { EventEmitter, once } from 'node:events';
import { MiB } from '../../shared/lib/bytes.ts';
import { type Actor, refreshActor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { checkHash, confirmWriteAccess, StagedFile, type Uploads } from '../uploads/index.ts';
import type { Inspections } from './inspections.ts';
import type { Parts } from './parts.ts';
import { findUpload, lockUpload, type UploadRow, updateUpload } from './repository.ts';
import { requireLive, sizeMismatch } from './rules.ts';

/** Larger uploads are completed by a job, which outlives the request and the process. */
const INLINE_SIZE = 32 * MiB;
const POLL_MS = 100;
const JOB_NAME = 'complete-upload';

function verify(upload: UploadRow, found: { size: number; sha256: string }): void {
  if (found.size !== upload.size) throw sizeMismatch('The file', upload.size, found.size);
  checkHash(upload.sha256, found.sha256);
}

/**
 * Turns an upload's parts into an asset, by the same ingest as any upload. The asset's bytes are a
 * copy at a key that no client knows, so a part that is sent again later cannot change the file.
 */
export class Completion {
  private readonly db: Queries;
  private readonly enqueue: Enqueue<{ id: string }>;
  private readonly underWay = new Map<string, Promise<boolean>>();
  /** Emits an upload's id when its job ends in this process. */
  private readonly jobEnds = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly core: Pick<Core, 'auth' | 'database' | 'jobs' | 'ledger'>,
    private readonly uploads: Uploads,
    private readonly parts: Parts,
    private readonly inspections: Inspections,
  ) {
    this.db = core.database.queries;
    this.enqueue = core.jobs.define<{ id: string }>({
      name: JOB_NAME,
      retries: 10,
      concurrency: 4,
      run: ({ id }) => this.runJob(id).finally(() => this.jobEnds.emit(id)),
    });
  }

  /** Waits at most `waitMs` for a job. Returns the upload's state, and whether this call started its completion. */
  async complete(
    actor: Actor,
    upload: UploadRow,
    waitMs: number,
  ): Promise<{ upload: UploadRow; isFirst: boolean }> {
    await this.reportFailure(upload);
    let isFirst = false;
    if (upload.state === 'open')
      isFirst =
        upload.size > INLINE_SIZE ? await this.startJob(actor, upload) : await this.ingestOnce(actor, upload);

    const deadline = Date.now() + waitMs;
    for (;;) {
      const now = requireLive(await findUpload(this.db, upload.id));
      await this.reportFailure(now);
      if (now.state !== 'completing' || Date.now() >= deadline) return { upload: now, isFirst };
      // The job may be running on another node, so the row is read again after a while in any case.
      await Promise.allSettled([once(this.jobEnds, upload.id, { signal: AbortSignal.timeout(POLL_MS) })]);
    }
  }

  /** Throws a job's failure once and clears it, so that the next call tries again. */
  private async reportFailure({ id, state, failure }: UploadRow): Promise<void> {
    if (!failure || state !== 'open') return;
    await updateUpload(this.db, id, { failure: null });
    throw new AppError(failure.code, failure.message, { kind: failure.kind });
  }

  /** The job works under the grant of this call, since the token that began the upload may be out of date. */
  private async startJob({ grant }: Actor, upload: UploadRow): Promise<boolean> {
    if (!(await this.unlessCompleted(upload, () => this.parts.requireAll(upload)))) return false;
    const isQueued = await this.core.database.transact(async (trx) => {
      if (requireLive(await lockUpload(trx, upload.id)).state !== 'open') return false;
      await updateUpload(trx, upload.id, {
        state: 'completing',
        grant: grant ? JSON.stringify(grant) : null,
      });
      await this.enqueue(trx, { id: upload.id });
      return true;
    });
    if (isQueued) this.core.jobs.hurry(JOB_NAME);
    return isQueued;
  }

  private async runJob(id: string): Promise<void> {
    const upload = await findUpload(this.db, id);
    if (!upload || upload.state === 'completed') return;
    try {
      const actor = await this.core.auth.actorById(upload.userId);
      if (!actor) return;
      await this.ingestOnce(
        await refreshActor(this.db, { ...actor, grant: upload.grant ?? undefined }),
        upload,
      );
    } catch (error) {
      const { kind, code, message } =
        error instanceof AppError
          ? error
          : new AppError('completion_failed', 'The upload could not be completed. Try again.');
      await updateUpload(this.db, id, { state: 'open', failure: JSON.stringify({ kind, code, message }) });
      if (kind === 'unavailable' || kind === 'full') throw error;
    }
  }

  /** Racing calls in one process share the work. Between processes, the upload's row lock decides. */
  private async ingestOnce(actor: Actor, upload: UploadRow): Promise<boolean> {
    const running = this.underWay.get(upload.id);
    if (running) return running.then(() => false);
    const work = this.unlessCompleted(upload, () => this.ingest(actor, upload)).finally(() =>
      this.underWay.delete(upload.id),
    );
    this.underWay.set(upload.id, work);
    return work;
  }

  /** Returns false instead of failing if a concurrent call completed the upload, and so removed its parts. */
  private async unlessCompleted(upload: UploadRow, work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (requireLive(await findUpload(this.db, upload.id)).state === 'completed') return false;
      if (!hasCode(error, 'object_missing')) throw error;
      throw new AppError(
        'bytes_missing',
        'A part was replaced or removed while the upload was being completed.',
      );
    }
  }

  private async ingest(actor: Actor, upload: UploadRow): Promise<void> {
    let { sha256 } = upload;
    const parts = await this.parts.requireAll(upload);
    const inspected = await this.inspections.take(
      upload.kind === 'tus' ? upload.id : (parts[0]?.id ?? ''),
      upload.size,
    );
    await this.uploads.ingest(actor, {
      filename: upload.filename,
      size: upload.size,
      isCounted: true,
      body: new StagedFile(this.core.ledger, { uploadId: upload.id, parts, inspected }),
      options: () => upload.options,
      verify: (found) => {
        verify(upload, found);
        sha256 = found.sha256;
      },
      preconditions: upload.options.preconditions,
      onCommit: async (trx, asset) => {
        if (requireLive(await lockUpload(trx, upload.id)).state === 'completed')
          throw new Error('Another call completed the upload first');
        // Ingest checks this only for requests, and this may be running in a job.
        await confirmWriteAccess(trx, actor, asset);
        await updateUpload(trx, upload.id, { state: 'completed', assetId: asset.id, sha256, failure: null });
        await this.parts.discard(trx, upload.id);
      },
    });
  }
}
