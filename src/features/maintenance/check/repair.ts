import { type Copy, isBadCopy, keepVariants, lockBlob } from '../../_core/blobs/index.ts';
import type { Core } from '../../_core/index.ts';
import type { BackupFolder } from '../../backups/index.ts';
import { damagedCopies, listVariantSources } from '../repository.ts';

type RepairDeps = Pick<Core, 'database' | 'images' | 'ledger'>;

async function restoreFromBackup(
  { ledger }: Pick<Core, 'ledger'>,
  backup: BackupFolder,
  copy: Copy,
): Promise<void> {
  await using batch = ledger.begin(copy.organisationId);
  const written = await batch.write(backup.read(copy));
  // `keep` replaces the damaged copy with the restored one. `release` removes the blob if its file was
  // deleted meanwhile.
  await batch.commit(async (trx, keep) => ledger.release(trx, [(await keep(written)).id]));
}

async function regenerateVariants(
  { database, ledger, images }: Pick<Core, 'database' | 'ledger' | 'images'>,
  copy: Copy,
): Promise<void> {
  // Regenerating one variant of an image repairs the others too, so this one may already be intact.
  if (await ledger.examine(copy.organisationId, [copy.sha256])) return;
  for (const source of await listVariantSources(database.queries, copy.blobId)) {
    // Verify the original first, because damage in a variant made from it could never be detected.
    if (!(await ledger.examine(copy.organisationId, [source.sha256]))) continue;
    const { analysis, renditions } = await images.normalise(
      () => ledger.localBlob(source.id),
      source.mimeType,
    );
    await using batch = ledger.begin(copy.organisationId);
    const variants = await batch.writeAll(renditions);
    await batch.commit(async (trx, keep) => {
      const blob = await lockBlob(trx, source.id);
      if (blob)
        await ledger.release(trx, [
          blob.id,
          ...(await keepVariants(trx, keep, blob, { analysis, variants })),
        ]);
    });
  }
}

async function forEachDamaged(core: RepairDeps, repairCopy: (copy: Copy) => Promise<void>): Promise<void> {
  for (const damage of ['missing', 'corrupt'] as const) {
    for await (const copy of damagedCopies(core.database.queries, damage)) {
      await repairCopy(copy).catch((error) => {
        // A copy that cannot be repaired stays marked as damaged, and is reported.
        if (!isBadCopy(error)) throw error;
      });
    }
  }
}

export async function healFromCopies(core: RepairDeps): Promise<void> {
  if (core.ledger.stores.all.length > 1) await forEachDamaged(core, (copy) => core.ledger.place(copy));
}

/** Restores from the backup before regenerating variants, since those need intact originals. */
export async function repair(core: RepairDeps, backup: BackupFolder | undefined): Promise<void> {
  await healFromCopies(core);
  if (backup) await forEachDamaged(core, (copy) => restoreFromBackup(core, backup, copy));
  await forEachDamaged(core, (copy) => regenerateVariants(core, copy));
  await healFromCopies(core);
  await core.ledger.finishDeletions().catch((error) => {
    // A file too damaged to be deleted has been replaced all the same. The sweep keeps trying.
    if (!isBadCopy(error)) throw error;
  });
}
