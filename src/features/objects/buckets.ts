import { type Actor, requireAdmin, requireScopes } from '../_core/auth/index.ts';
import { note } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { DEFAULT_BUCKET, listReachableBuckets, requireBucket, type Trash } from '../assets/index.ts';
import type { Buckets } from '../buckets/index.ts';
import { isStorable } from './keys.ts';
import type { MultipartUploads } from './multipart/service.ts';
import { hasObjects, listBucketsNamed, saveCorsRules } from './repository.ts';
import type { BucketInfo, CorsRule } from './types.ts';

const MAX_CORS_RULES = 100;

function presentBucket({ id, name, createdAt, isPublic }: BucketInfo): BucketInfo {
  return { id, name, createdAt, isPublic };
}

/** Buckets as S3 sees them. Only an admin creates or deletes one, or sets its CORS rules. */
export class ObjectBuckets {
  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly buckets: Buckets,
    private readonly trash: Trash,
    private readonly multipartUploads: MultipartUploads,
  ) {}

  async list(actor: Actor): Promise<BucketInfo[]> {
    const buckets = await listReachableBuckets(this.core.database.queries, actor);
    return buckets
      .map(presentBucket)
      .sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
  }

  async get(actor: Actor, name: string): Promise<BucketInfo> {
    return presentBucket(await requireBucket(this.core.database.queries, actor, name));
  }

  /** As on S3, each object's ACL decides who reads it. With `isPublic`, objects without an ACL are public. */
  async create(actor: Actor, name: string, { isPublic = false } = {}): Promise<void> {
    // Tools such as rclone create their bucket before they write, whatever rights they have.
    const reachable = await listReachableBuckets(this.core.database.queries, actor);
    if (reachable.some((bucket) => bucket.name === name))
      throw new AppError('bucket_exists', `There is already a bucket named "${name}".`);
    await this.buckets.create(actor, name, { isPublic: isPublic || null });
  }

  /**
   * Making a public bucket private stops all its public URLs. Any writer may ask for what is already so,
   * which changes nothing: on S3, a bucket whose ACL is private can still hold public objects.
   */
  async setVisibility(actor: Actor, name: string, isPublic: boolean): Promise<void> {
    requireScopes(actor, ['write']);
    const bucket = await requireBucket(this.core.database.queries, actor, name);
    if (isPublic === (bucket.isPublic === true)) return;
    requireAdmin(actor);
    await this.buckets.update(actor, bucket.id, { isPublic });
  }

  /** An S3 client sees no trash and cannot empty it, so the trash goes with the bucket, as do unfinished uploads. */
  async delete(actor: Actor, name: string): Promise<void> {
    const db = this.core.database.queries;
    const bucket = await requireBucket(db, actor, name);
    requireAdmin(actor);
    if (await hasObjects(db, bucket.id))
      throw new AppError('bucket_not_empty', `The bucket "${bucket.name}" still has objects.`);
    if (bucket.name !== DEFAULT_BUCKET) {
      await this.multipartUploads.removeInBucket(bucket.id);
      await this.trash.emptyBucket(actor, bucket.id);
    }
    await this.buckets.delete(actor, bucket.id);
  }

  /** Null if the bucket has none. */
  async getCors(actor: Actor, name: string): Promise<CorsRule[] | null> {
    requireScopes(actor, ['read']);
    return (await requireBucket(this.core.database.queries, actor, name)).corsRules;
  }

  async setCors(actor: Actor, name: string, rules: CorsRule[] | null): Promise<void> {
    if (rules && rules.length > MAX_CORS_RULES)
      throw invalidField('rules', `A bucket can have ${MAX_CORS_RULES} CORS rules.`);
    if (rules?.some((rule) => !Object.values(rule).flat().map(String).every(isStorable)))
      throw invalidField('rules', 'A CORS rule cannot hold a NUL character.');
    await this.core.database.transact(async (trx) => {
      const { id, organisationId, name: target } = await requireBucket(trx, actor, name);
      requireAdmin(actor);
      await saveCorsRules(trx, id, rules);
      note(trx, {
        organisationId,
        action: 'bucket.updated',
        targetId: id,
        target,
        details: { corsRules: rules },
      });
    }, actor);
  }

  /** For a request without credentials. Without an organisation, the rules of every bucket of that name; null if there is none. */
  async findCors(name: string, organisationId?: string): Promise<CorsRule[] | null> {
    const named = isStorable(name)
      ? await listBucketsNamed(this.core.database.queries, name, organisationId)
      : [];
    return named.length > 0 ? named.flatMap(({ corsRules }) => corsRules ?? []) : null;
  }
}
