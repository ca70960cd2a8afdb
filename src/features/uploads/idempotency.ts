import type { Actor } from '../_core/auth/index.ts';
import type { Queries, Row } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { sha256Hex } from '../_core/ids.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import { deleteIdempotencyKeys } from './repository.ts';

const REMEMBERED_MS = 24 * 3600_000;

export async function hashBody(body: ByteSource): Promise<string> {
  const hasher = new Bun.CryptoHasher('sha256');
  for await (const chunk of body) hasher.update(chunk);
  return hasher.digest('hex');
}

/** The first upload's asset. Other bytes under its key are refused: answering 201 would lose them. */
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
export function scopedKey({ grant }: Actor, key: string): string {
  return grant?.endUser ? sha256Hex(JSON.stringify([grant.bucketIds, grant.endUser, key])) : key;
}
