import { type Copy, isBadCopy, keepVariants, lockBlob } from '../../_core/blobs/index.ts';
import type { Core } from '../../_core/index.ts';
import type { BackupFolder } from '../../backups/index.ts';
import { damagedCopies, listVariantSources } from '../repository.ts';

async function restoreFromBackup({ ledger }: Core, backup: BackupFolder, copy: Copy): Promise<void> {
  await using batch = ledger.begin(copy.organisationId);
  const written = await batch.write(backup.read(copy));
  // Keeping sound bytes replaces the damaged copy. Releasing covers a file that was deleted meanwhile.
  await batch.commit(async (trx, keep) => ledger.release(trx, [(await keep(written)).id]));
}

async function regenerateVariants({ database, ledger, images }: Core, copy: Copy): Promise<void> {
  // Making one of an image's copies again mends the others too.
  if (await ledger.examine(copy.organisationId, [copy.sha256])) return;
  for (const source of await listVariantSources(database.queries, copy.blobId)) {
    // A copy made from a damaged original would pass for sound ever after.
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

async function forEachDamaged(core: Core, repairCopy: (copy: Copy) => Promise<void>): Promise<void> {
  for (const damage of ['missing', 'corrupt'] as const) {
    for await (const copy of damagedCopies(core.database.queries, damage)) {
      await repairCopy(copy).catch((error) => {
        // What cannot be mended stays on record, and is reported.
        if (!isBadCopy(error)) throw error;
      });
    }
  }
}

export async function healFromCopies(core: Core): Promise<void> {
  if (core.ledger.stores.all.length > 1) await forEachDamaged(core, (copy) => core.ledger.place(copy));
}

/** The backup comes early, since variants can only be made from sound originals. */
export async function repair(core: Core, backup: BackupFolder | undefined): Promise<void> {
  await healFromCopies(core);
  if (backup) await forEachDamaged(core, (copy) => restoreFromBackup(core, backup, copy));
  await forEachDamaged(core, (copy) => regenerateVariants(core, copy));
  await healFromCopies(core);
  await core.ledger.finishDeletions().catch((error) => {
    // A file too damaged to be deleted has been replaced all the same. The sweep keeps trying.
    if (!isBadCopy(error)) throw error;
  });
}
