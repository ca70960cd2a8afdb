import { cleanName } from '../../shared/lib/names.ts';
import type { Actor } from '../_core/auth/index.ts';
import { keepVariants, type WriteBatch, type Written } from '../_core/blobs/index.ts';
import type { Core } from '../_core/index.ts';
import type { Finding } from '../_core/scanner/index.ts';
import {
  type Assets,
  adoptAnalysis,
  type Destination,
  describeUpload,
  listAssetsWithBlob,
  noteQuarantine,
  placeAsset,
} from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import type { Allowance } from '../plans/index.ts';
import { type Converted, hasEveryVariant } from './conversion.ts';
import type { FileType } from './detection/index.ts';
import { recordKey } from './idempotency.ts';
import type { UploadInput } from './input.ts';
import { confirmWriteAccess } from './rights.ts';

/** An upload whose original is durable but not yet visible. */
export interface StoredUpload {
  actor: Actor;
  input: UploadInput;
  batch: WriteBatch;
  original: Written;
  type: FileType;
  destination: Destination;
  allowance: Allowance;
  scan: Finding | undefined;
}

/** The existing variants that an upload meant to reuse were deleted before it could commit. */
export class VariantsDeleted extends Error {}

/** Makes the blob, its variants and the asset visible in one transaction. */
export function commitUpload(
  { ledger, scanner }: Pick<Core, 'ledger' | 'scanner'>,
  assets: Assets,
  { actor, input, batch, original, type, destination, allowance, scan }: StoredUpload,
  variants?: Converted | 'existing',
): Promise<Asset> {
  return batch.commit(async (trx, keep) => {
    const blob = await keep(original);
    if (variants === 'existing') {
      if (!(await hasEveryVariant(trx, blob.id))) throw new VariantsDeleted();
    } else if (variants) {
      // Files with this content that had no picture get one now, and their URLs must keep working.
      if (blob.analysis?.rendition === 'none' && variants.analysis.size)
        for (const twin of await listAssetsWithBlob(trx, blob.id))
          await adoptAnalysis(trx, twin, variants.analysis, twin);
      await ledger.release(trx, await keepVariants(trx, keep, blob, variants));
    }

    const content = { ...type, blobId: blob.id, size: blob.size, originalName: cleanName(input.filename) };
    const placed = await (input.place?.(trx, content) ??
      placeAsset(trx, { ledger, uses: assets.uses }, actor, content, {
        ...destination,
        replaces: input.replaces,
        preconditions: input.preconditions,
      }));
    const analysis = typeof variants === 'object' ? variants.analysis : blob.analysis;
    const asset = await describeUpload(trx, placed, input.options(), analysis);
    // An actor without an address is a command, which may import files even for a locked account.
    const current = actor.address === undefined ? actor : await confirmWriteAccess(trx, actor, asset);
    await scanner.keep(trx, blob, scan);
    noteQuarantine(trx, asset, scan ?? blob);
    await input.onCommit?.(trx, asset);
    await allowance.settle(trx);
    await recordKey(trx, actor, input.idempotencyKey, { assetId: asset.id, sha256: blob.sha256 });
    return assets.uploadResult(current, asset.id, blob.sha256, trx);
  }, actor);
}
