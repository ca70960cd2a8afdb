import { type Expression, type SqlBool, sql } from 'kysely';
import { type Actor, confine, confinedFolder, fileOwnerLimit, ownerLimit } from '../../_core/auth/index.ts';
import type { Queries } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import { isId } from '../../_core/ids.ts';
import { requireBucket } from '../buckets.ts';
import { FOLDER_MARKER, parseFolder } from '../paths.ts';
import type { AssetQuery } from '../schemas.ts';

export type Condition = Expression<SqlBool>;

/** The LIKE patterns for the media types that each value of the `type` filter matches. */
const KINDS = new Map([
  ['image', ['image/%']],
  ['video', ['video/%']],
  ['audio', ['audio/%']],
  ['text', ['text/%']],
  ['pdf', ['application/pdf']],
  [
    'document',
    [
      'application/pdf',
      'text/%',
      'application/rtf',
      'application/msword',
      'application/vnd.ms-%',
      '%officedocument%',
      '%opendocument%',
    ],
  ],
  [
    'archive',
    [
      'application/zip',
      'application/gzip',
      'application/x-tar',
      'application/x-7z-compressed',
      'application/x-rar-compressed',
    ],
  ],
]);

export function badFilter(field: string, expected: string): AppError {
  return new AppError('invalid_field', `"${field}" must be ${expected}.`, {
    kind: 'malformed',
    details: { field },
  });
}

function matchesType(type: string): Condition {
  const patterns =
    KINDS.get(type) ?? (/^[a-z]+\/([a-z0-9.+-]+|\*)$/.test(type) ? [type.replace('*', '%')] : undefined);
  if (!patterns)
    throw badFilter('type', `one of ${[...KINDS.keys()].join(', ')}, or a type such as image/png`);
  return sql<boolean>`(${sql.join(
    patterns.map((pattern) => sql`assets.mime_type like ${pattern}`),
    sql` or `,
  )})`;
}

/** Parses a time filter. A date without a time covers that whole day, in UTC. */
function parseTime(field: 'from' | 'to', text: string): Date {
  const time = new Date(field === 'to' && text.length === 10 ? `${text}T23:59:59.999Z` : text);
  if (!/^[1-9]\d{3}-\d\d-\d\d/.test(text) || Number.isNaN(time.getTime()))
    throw badFilter(field, 'a date such as 2026-01-31, or an ISO 8601 time');
  return time;
}

/** Whether the column's text begins with `prefix`. LIKE would ignore letter case on SQLite. */
export function startsWith(column: string, prefix: string): Condition {
  return sql<boolean>`substr(${sql.ref(column)}, 1, ${sql.lit([...prefix].length)}) = ${prefix}`;
}

/**
 * The SQL form of `reachesFile`. The caller must also restrict the query to the actor's organisation. A query
 * that is restricted to one bucket passes its id, for a simpler condition that an index can serve.
 */
export function reachableBy(actor: Actor, bucketId?: string): Condition {
  const [home, bucketIds] = [confinedFolder(actor), actor.grant?.bucketIds];
  const ownerId = bucketId ? fileOwnerLimit(actor, bucketId) : ownerLimit(actor);
  const shared = bucketId ? [] : (actor.sharedBucketIds ?? []);
  const orShared = shared.length > 0 ? sql` or assets.bucket_id in (${sql.join(shared)})` : sql``;
  const conditions = [
    sql`true`,
    ownerId && sql`(assets.owner_id = ${ownerId}${orShared})`,
    home && startsWith('assets.folder', home),
    bucketIds && sql`assets.bucket_id in (${sql.join([...bucketIds, null])})`,
  ];
  return sql<boolean>`${sql.join(conditions.filter(Boolean), sql` and `)}`;
}

/** Builds the conditions for every filter except the search words and the tag, which use the search index. */
export async function buildConditions(db: Queries, actor: Actor, query: AssetQuery): Promise<Condition[]> {
  const { q, bucket, path, type, from, to, owner } = query;
  const isTrash = query.trashed;
  const conditions: Condition[] = [
    sql<boolean>`assets.trashed_at is ${sql.raw(isTrash ? 'not null' : 'null')}`,
    sql<boolean>`(assets.name <> ${FOLDER_MARKER} or assets.size > 0)`,
  ];
  const bucketId = bucket || path !== undefined ? (await requireBucket(db, actor, bucket)).id : undefined;
  const folder = path === undefined ? undefined : confine(actor, parseFolder(path));
  const isDeep = query.recursive || Boolean(q);
  if (bucketId) conditions.push(sql<boolean>`assets.bucket_id = ${bucketId}`);
  // The bucket implies the organisation. Adding that condition would make SQLite skip the folder index.
  if (folder !== undefined && !isDeep && !isTrash) conditions.push(sql<boolean>`assets.folder = ${folder}`);
  else {
    conditions.push(sql<boolean>`assets.organisation_id = ${actor.organisationId}`);
    if (folder) conditions.push(startsWith('assets.folder', folder));
  }
  if (owner && !isId(owner)) throw badFilter('owner', "an account's id");
  if (owner) conditions.push(sql<boolean>`assets.owner_id = ${owner}`);
  conditions.push(reachableBy(actor, bucketId));
  if (type) conditions.push(matchesType(type.toLowerCase()));
  if (from) conditions.push(sql<boolean>`assets.created_at >= ${parseTime('from', from)}`);
  if (to) conditions.push(sql<boolean>`assets.created_at <= ${parseTime('to', to)}`);
  return conditions;
}

export function inBucket(bucketId: string): Condition {
  return sql<boolean>`assets.bucket_id = ${bucketId}`;
}
