import type { Actor } from '../_core/auth/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import {
  type Assets,
  checkAssetPreconditions,
  requireImage,
  requireUnlocked,
  setEdit,
} from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import type { Delivery } from '../delivery/index.ts';
import { parseEdit } from './parse.ts';
import type { EditOptions } from './schemas.ts';

/** Crops, flips and rotates an image. The edit is kept with the asset, and the stored bytes never change. */
export class Edits {
  constructor(
    private readonly core: Pick<Core, 'scanner'>,
    private readonly assets: Assets,
    private readonly delivery: Delivery,
  ) {}

  /** Replaces the asset's edit. Edits do not add up: each one starts from the unedited picture. */
  async save(actor: Actor, id: string, options: EditOptions, preconditions?: Preconditions): Promise<Asset> {
    const record = await this.assets.getRecord(actor, id);
    requireUnlocked(record);
    requireImage(record);
    await this.core.scanner.requireClean(record);
    const size = record.analysis?.size;
    const edit = size ? parseEdit(options, size) : null;
    // Rendering takes time, so it happens before the transaction.
    const measured = edit && (await this.delivery.transforms.measureEdit(record, edit));
    return this.assets.change(actor, id, async (trx, asset) => {
      await checkAssetPreconditions(trx, id, preconditions);
      if (asset.blobId !== record.blobId)
        throw new AppError('content_changed', `"${asset.name}" was replaced while it was being edited.`);
      await setEdit(trx, asset, measured);
    });
  }

  undo(actor: Actor, id: string, preconditions?: Preconditions): Promise<Asset> {
    return this.assets.change(actor, id, async (trx, asset) => {
      await checkAssetPreconditions(trx, id, preconditions);
      await setEdit(trx, asset, null);
    });
  }
}
