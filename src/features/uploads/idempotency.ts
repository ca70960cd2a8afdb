import type { Actor } from '../_core/auth/index.ts';
import type { Queries, Row, Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { sha256Hex } from '../_core/ids.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import { deleteIdempotencyKeys, findIdempotencyKey, insertIdempotencyKey } from './repository.ts';

const REMEMBERED_MS = 24 * 3600_000;

export async function hashBody(body: ByteSource): Promise<string> {
  const hasher = new Bun.CryptoHasher('sha256');
  for await (const chunk of body) hasher.update(chunk);
  return hasher.digest('hex');
}

/** Returns the first upload's asset id. Other bytes under the same key are refused, since a 201 would lose them. */
export function replayedAssetId(first: Row<'idempotencyKeys'>, sha256: string): string {
  if (first.sha256 === sha256) return first.assetId;
  throw new AppError(
    'idempotency_key_reused',
    'This Idempotency-Key was used for a different file. Use a new key for each file.',
  );
}

export function forgetOldKeys(db: Queries): Promise<void> {
  return deleteIdempotencyKeys(db, new Date(Date.now() - REMEMBERED_MS));
}

/** An app's end users share its account, but not each other's keys. */
function scopedKey({ grant }: Actor, key: string): string {
  return grant?.endUser ? sha256Hex(JSON.stringify([grant.bucketIds, grant.endUser, key])) : key;
}

/** Finds the record of an earlier request with the same Idempotency-Key. */
export async function findFirstUse(
  db: Queries,
  actor: Actor,
  key: string | undefined,
): Promise<Row<'idempotencyKeys'> | undefined> {
  return key ? findIdempotencyKey(db, actor.userId, scopedKey(actor, key)) : undefined;
}

/** Records a request's result under its Idempotency-Key, if it has one. */
export async function recordKey(
  trx: Transaction,
  actor: Actor,
  key: string | undefined,
  result: { assetId: string; sha256: string },
): Promise<void> {
  if (!key) return;
  const { organisationId, userId } = actor;
  await insertIdempotencyKey(trx, {
    organisationId,
    userId,
    key: scopedKey(actor, key),
    ...result,
    createdAt: new Date(),
  });
}
