import { nameRefusal, sizeRefusal, typeRefusal } from '../../shared/lib/upload-limits.ts';
import { type Actor, reachesFile } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId } from '../_core/ids.ts';
import { quarantineMessage } from '../_core/scanner/index.ts';
import { isImage } from './presenter.ts';
import { type AssetRecord, type AssetRow, lockAsset, updateAsset } from './repositories/assets.ts';
import type { UploadLimits } from './schemas.ts';

export function checkSize(limits: { maxSize: number; sizeSetBy?: string }, size: number): void {
  const refusal = sizeRefusal(limits, size, limits.sizeSetBy);
  if (refusal) throw new AppError('file_too_large', refusal, { details: { limit: limits.maxSize } });
}

export function checkName(limits: Pick<UploadLimits, 'blockedExtensions'>, name: string): void {
  const refusal = nameRefusal(limits, name);
  if (refusal) throw new AppError('extension_blocked', refusal);
}

export function checkType({ typeRules }: UploadLimits, mimeType: string): void {
  const refusal = typeRefusal(typeRules, mimeType);
  if (refusal) throw new AppError('type_not_allowed', refusal);
}

/**
 * Returns the asset, or throws `asset_not_found` if it is missing, is out of the actor's reach, or is in
 * the trash without `trashedToo`. Using one error hides which ids exist.
 */
export function requireReachable<T extends AssetRow>(
  actor: Actor,
  id: string,
  asset: T | undefined,
  { trashedToo = false } = {},
): T {
  if (!asset || !reachesFile(actor, asset))
    throw new AppError('asset_not_found', `There is no asset with the id "${id}".`);
  if (asset.trashedAt && !trashedToo)
    throw new AppError('asset_not_found', `"${asset.name}" is in the trash.`);
  return asset;
}

export function requireUnlocked({ isLocked, name }: Pick<AssetRow, 'isLocked' | 'name'>): void {
  if (isLocked) throw new AppError('asset_locked', `"${name}" is locked. Unlock it first.`);
}

export function requireReplaceable(asset: AssetRow): void {
  requireUnlocked(asset);
  if (asset.isReadOnly)
    throw new AppError('asset_read_only', `"${asset.name}" is read-only, and cannot be replaced.`);
}

export function requireImage(file: AssetRecord): void {
  if (file.finding) throw new AppError('file_quarantined', quarantineMessage(file), { kind: 'unsupported' });
  if (isImage(file)) return;
  const reason =
    file.analysis?.warnings[0]?.message ?? `Its content is ${file.size === 0 ? 'empty' : file.mimeType}.`;
  throw new AppError('not_an_image', `"${file.originalName}" is not a readable image. ${reason}`);
}

/** Also accepts the image formats that keep their own bytes at `url`. For callers that show only variants. */
export function requireImageVariants(file: AssetRecord): void {
  const hasPreview = file.analysis?.rendition === 'preview' && file.mimeType.startsWith('image/');
  if (file.finding || !hasPreview) requireImage(file);
}

export async function lockReachableAsset(
  trx: Transaction,
  actor: Actor,
  id: string,
  options?: { trashedToo: boolean },
): Promise<AssetRow> {
  return requireReachable(actor, id, isId(id) ? await lockAsset(trx, id) : undefined, options);
}

/** Marks a file that Stowage generated, so that its content can never be replaced, and sets its type. */
export async function markReadOnly(trx: Transaction, id: string, mimeType: string): Promise<void> {
  await updateAsset(trx, id, { isReadOnly: true, mimeType });
}
