import { type Actor, confine, reachesFile, requireScopes } from '../_core/auth/index.ts';
import type { Row, Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { isSliceOver, yieldIfBusy } from '../_core/jobs/pacing.ts';
import {
  type Assets,
  discard,
  lockAssetWithKey,
  requireBucket,
  requireMayPublish,
  requireUnlocked,
} from '../assets/index.ts';
import type { Uploads } from '../uploads/index.ts';
import { checkAttributes, checkTags } from './attributes.ts';
import { checkDeleteConditions } from './conditions.ts';
import { ObjectCopier } from './copy.ts';
import { isStorable } from './keys.ts';
import { withMd5 } from './md5.ts';
import { currentDetails, presentListed } from './presenter.ts';
import { ObjectReader } from './reader.ts';
import { findObject, type ObjectRecord, saveDetails } from './repository.ts';
import type * as T from './types.ts';
import { keyTaken, ObjectWriter } from './writer.ts';

type Deletion = { key: string } & T.DeleteConditions;

const MAX_DELETIONS = 1000;

/** Assets as S3 sees them: by bucket and key. Each method checks the actor's scopes itself. */
export class Objects {
  readonly reader: ObjectReader;
  readonly writer: ObjectWriter;
  private readonly copier: ObjectCopier;

  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger' | 'scanner'>,
    private readonly assets: Assets,
    uploads: Uploads,
  ) {
    this.reader = new ObjectReader(core);
    this.writer = new ObjectWriter(core, assets, uploads);
    this.copier = new ObjectCopier(core, this.reader, this.writer);
  }

  async put(actor: Actor, address: T.ObjectAddress, input: T.PutInput): Promise<T.WriteResult> {
    const target = await this.writer.target(actor, address, checkAttributes(input), input.conditions);
    await this.writer.checkConditions(actor, target);
    const { body, md5 } = withMd5(input.body);
    return this.writer.ingest(actor, target, {
      body,
      size: input.size,
      digest: ({ size, sha256 }) => {
        const etag = md5();
        return { etag, checksum: input.verify?.({ size, sha256, md5: etag }) ?? null, parts: null };
      },
    });
  }

  /** For HEAD, GET, and reading tags or visibility. See also `checkReadConditions` and `partRange`. */
  async open(actor: Actor, address: T.ObjectAddress): Promise<T.OpenObject> {
    return (await this.reader.open(actor, address)).object;
  }

  list(actor: Actor, bucket: string, query: T.ListQuery): Promise<T.ObjectListing> {
    return this.reader.list(actor, bucket, query);
  }

  copy(actor: Actor, address: T.ObjectAddress, input: T.CopyInput): Promise<T.WriteResult> {
    return this.copier.copy(actor, address, input);
  }

  async setTags(actor: Actor, address: T.ObjectAddress, given: T.ObjectTag[]): Promise<void> {
    const tags = checkTags(given);
    await this.change(actor, address, (trx, record) =>
      saveDetails(trx, record, { ...currentDetails(record), tags }),
    );
  }

  setVisibility(actor: Actor, address: T.ObjectAddress, isPublic: boolean): Promise<void> {
    return this.change(actor, address, async (trx, record) => {
      if (isPublic) requireMayPublish({ name: record.bucket, isPublic: record.bucketIsPublic });
      // This keeps the object's time, which would otherwise follow the asset's.
      if (!record.etag) await saveDetails(trx, record, currentDetails(record));
      await this.assets.uses.setVisibility(trx, actor, record, isPublic);
    });
  }

  /** A key without an object is no error. */
  async delete(
    actor: Actor,
    { bucket, key }: T.ObjectAddress,
    conditions?: T.DeleteConditions,
  ): Promise<void> {
    const [outcome] = await this.deleteMany(actor, bucket, [{ ...conditions, key }]);
    if (outcome?.error) throw outcome.error;
  }

  /** Commits in batches, between which other requests run. An object that must stay does not stop the others. */
  async deleteMany(actor: Actor, bucketName: string, deletions: Deletion[]): Promise<T.DeleteOutcome[]> {
    const { database } = this.core;
    requireScopes(actor, ['delete']);
    if (deletions.length > MAX_DELETIONS)
      throw invalidField('objects', `One request can delete ${MAX_DELETIONS} objects.`);
    const bucket = await requireBucket(database.queries, actor, bucketName);
    const outcomes: T.DeleteOutcome[] = [];
    while (outcomes.length < deletions.length) {
      await yieldIfBusy();
      const deleteSome = async (trx: Transaction): Promise<T.DeleteOutcome[]> => {
        const done: T.DeleteOutcome[] = [];
        for (const deletion of deletions.slice(outcomes.length)) {
          done.push(await this.deleteOne(trx, actor, bucket, deletion));
          if (isSliceOver()) break;
        }
        return done;
      };
      outcomes.push(...(await database.transact(deleteSome, actor)));
    }
    return outcomes;
  }

  private async deleteOne(
    trx: Transaction,
    actor: Actor,
    bucket: Row<'buckets'>,
    deletion: Deletion,
  ): Promise<T.DeleteOutcome> {
    const { key } = deletion;
    const stored = confine(actor, key);
    const isThere = isStorable(key) && (await lockAssetWithKey(trx, bucket.id, stored));
    const record = isThere ? await findObject(trx, bucket.id, stored) : undefined;
    if (!record) return { key };
    try {
      if (!reachesFile(actor, record)) throw keyTaken();
      checkDeleteConditions(presentListed(record, key), deletion);
      requireUnlocked(record);
      await this.assets.uses.requireUnused(trx, actor, record);
    } catch (error) {
      if (error instanceof AppError) return { key, error };
      throw error;
    }
    await discard(trx, this.core.ledger, record, bucket);
    return { key };
  }

  private async change(
    actor: Actor,
    address: T.ObjectAddress,
    work: (trx: Transaction, record: ObjectRecord) => Promise<void>,
  ): Promise<void> {
    requireScopes(actor, ['write']);
    await this.core.database.transact(async (trx) => {
      const record = await this.reader.require(actor, address, trx);
      requireUnlocked(record);
      await work(trx, record);
    }, actor);
  }
}
