import { normalizeText } from '../../shared/lib/unicode.ts';
import { type Actor, requireAdmin } from '../_core/auth/index.ts';
import { lockOrganisation, note, type Queries, type Row, type Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { DEFAULT_BUCKET, listReachableBuckets } from '../assets/index.ts';
import { bucketBaseUrl } from '../delivery/index.ts';
import { deleteEmptyBucket, deleteEmptyFolders, isEmpty, saveBucket } from './repository.ts';
import type { Bucket, BucketRules } from './schemas.ts';
import { findStartBucket } from './team.ts';

const NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,62}$/u;
const MAX_BUCKETS = 1000;
const NEW_BUCKET: BucketRules = {
  isPublic: false,
  allowedTypes: [],
  blockedExtensions: [],
  maxSize: null,
  isShared: false,
  servesByPath: false,
  keepsVersions: true,
  usesTrash: true,
};

function normaliseRules(rules: BucketRules): BucketRules {
  const extensions = rules.blockedExtensions.map((extension) => extension.replace(/^\./, '').toLowerCase());
  return { ...rules, blockedExtensions: [...new Set(extensions)] };
}

/**
 * Manages buckets. Changed upload rules apply only to new content, but making a bucket private affects
 * all its files at once.
 */
export class Buckets {
  constructor(private readonly core: Pick<Core, 'config' | 'database'>) {}

  async list(actor: Actor): Promise<Bucket[]> {
    return (await listReachableBuckets(this.core.database.queries, actor)).map((bucket) =>
      this.present(bucket),
    );
  }

  /** The name of the bucket that a person's pages start in. The API's default bucket is always `default`. */
  startBucket(actor: Actor): Promise<string> {
    return findStartBucket(this.core.database.queries, actor);
  }

  async get(actor: Actor, nameOrId: string): Promise<Bucket> {
    return this.present(await this.require(this.core.database.queries, actor, nameOrId));
  }

  create(actor: Actor, given: string, rules: Partial<BucketRules>): Promise<Bucket> {
    return this.change(actor, 'bucket.created', async (trx) => {
      const name = normalizeText(given);
      if (!NAME.test(name))
        throw invalidField(
          'name',
          "A bucket's name is 1 to 63 letters, digits, dots, underscores or hyphens, and begins with a letter or digit.",
        );
      const all = await listReachableBuckets(trx, actor);
      if (all.some((bucket) => bucket.name === name))
        throw new AppError('bucket_exists', `There is already a bucket named "${name}".`, {
          details: { field: 'name' },
        });
      if (all.length >= MAX_BUCKETS)
        throw new AppError('too_many_buckets', `An organisation can have ${MAX_BUCKETS} buckets.`);
      const bucket = { id: newId(), organisationId: actor.organisationId, name, createdAt: new Date() };
      return saveBucket(trx, { ...bucket, unsharedAt: null }, normaliseRules({ ...NEW_BUCKET, ...rules }));
    });
  }

  update(actor: Actor, nameOrId: string, changes: Partial<BucketRules>): Promise<Bucket> {
    return this.change(actor, 'bucket.updated', async (trx) => {
      const bucket = await this.require(trx, actor, nameOrId);
      const { organisationId, id, name } = bucket;
      const entry = { organisationId, targetId: id, target: name, details: { bucketId: id } };
      if (changes.isPublic === false && bucket.isPublic !== false)
        note(trx, { ...entry, action: 'bucket.unpublished' });
      if (changes.servesByPath === false && bucket.servesByPath)
        note(trx, { ...entry, action: 'urls.withdrawn' });
      const unsharedAt = bucket.isShared && changes.isShared === false ? new Date() : bucket.unsharedAt;
      return saveBucket(
        trx,
        { ...bucket, unsharedAt },
        normaliseRules({ ...this.present(bucket), ...changes }),
      );
    });
  }

  async delete(actor: Actor, nameOrId: string): Promise<Bucket> {
    requireAdmin(actor);
    const db = this.core.database.queries;
    const { id, name } = await this.require(db, actor, nameOrId);
    // A bucket can have too many empty folders for one transaction, so they are deleted first.
    if (name !== DEFAULT_BUCKET && (await isEmpty(db, id))) await deleteEmptyFolders(db, id);
    return this.change(actor, 'bucket.deleted', async (trx) => {
      const bucket = await this.require(trx, actor, nameOrId);
      if (bucket.name === DEFAULT_BUCKET)
        throw new AppError('bucket_fixed', `The bucket "${DEFAULT_BUCKET}" cannot be deleted.`);
      if (!(await deleteEmptyBucket(trx, bucket)))
        throw new AppError(
          'bucket_not_empty',
          `The bucket "${bucket.name}" still has files. Delete them, also from the trash, and abort any unfinished S3 uploads.`,
        );
      return bucket;
    });
  }

  private present(bucket: Row<'buckets'>): Bucket {
    const { id, name, isPublic, maxSize, servesByPath, keepsVersions, usesTrash } = bucket;
    return {
      id,
      name,
      isPublic,
      allowedTypes: bucket.allowedTypes ?? [],
      blockedExtensions: bucket.blockedExtensions ?? [],
      maxSize,
      isShared: bucket.isShared,
      servesByPath,
      baseUrl: servesByPath ? bucketBaseUrl(this.core.config, id) : null,
      keepsVersions,
      usesTrash,
      createdAt: bucket.createdAt.toISOString(),
    };
  }

  private async require(db: Queries, actor: Actor, nameOrId: string): Promise<Row<'buckets'>> {
    const wanted = normalizeText(nameOrId);
    const bucket = (await listReachableBuckets(db, actor)).find(
      ({ id, name }) => id === wanted || name === wanted,
    );
    if (!bucket) throw new AppError('bucket_not_found', `There is no bucket named "${nameOrId}".`);
    return bucket;
  }

  private change(
    actor: Actor,
    action: string,
    work: (trx: Transaction) => Promise<Row<'buckets'>>,
  ): Promise<Bucket> {
    requireAdmin(actor);
    return this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, actor.organisationId);
      const bucket = this.present(await work(trx));
      const { id, name, createdAt: _, baseUrl: __, ...details } = bucket;
      note(trx, { organisationId: actor.organisationId, action, targetId: id, target: name, details });
      return bucket;
    }, actor);
  }
}
