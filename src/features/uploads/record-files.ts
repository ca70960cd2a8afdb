import type { Actor } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { AssetRecord, Assets } from '../assets/index.ts';
import type { UploadInput } from './input.ts';
import { fileOptions } from './options.ts';
import type { Uploads } from './service.ts';

/** A file for a record: one from the library, or a new upload. */
export type FileChoice = { assetId: string } | { incoming: UploadInput };

export interface Attaching<Held> {
  /** Where a new upload goes, unless it names a path. */
  folder: string;
  /** Locks the record. It comes before the asset's lock, in the same order as every other change. */
  lock(trx: Transaction): Promise<Held>;
  attach(trx: Transaction, asset: AssetRecord, held: Held): Promise<void>;
}

/** Gives a record a file in one transaction, so that a refused upload leaves no asset behind. */
export class RecordFiles {
  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly uploads: Uploads,
    private readonly assets: Assets,
  ) {}

  /** Returns the asset's id. */
  async add<Held>(
    actor: Actor,
    choice: FileChoice,
    { folder, lock, attach }: Attaching<Held>,
  ): Promise<string> {
    const take = async (trx: Transaction, assetId: string): Promise<void> => {
      const held = await lock(trx);
      for (const asset of await this.assets.uses.lockForAttaching(trx, actor, [assetId]))
        await attach(trx, asset, held);
    };
    if ('assetId' in choice) {
      await this.core.database.transact((trx) => take(trx, choice.assetId), actor);
      return choice.assetId;
    }
    const { incoming } = choice;
    const asset = await this.uploads.ingest(actor, {
      ...incoming,
      options: () => ({
        ...fileOptions(incoming.options()),
        bucket: incoming.options().bucket,
        path: incoming.options().path || folder,
        temporary: true,
      }),
      onCommit: (trx, { id }) => take(trx, id),
    });
    return asset.id;
  }
}
