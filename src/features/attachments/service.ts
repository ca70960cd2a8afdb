import type { TaggedFiles } from '../../client/records.ts';
import type { Asset } from '../../client/types.ts';
import { type Actor, type Leaver, reaches, requireStaff } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { Assets, Use } from '../assets/index.ts';
import type { ListRow, RecordAddress } from './repository.ts';
import * as repository from './repository.ts';
import { checkFile } from './rules.ts';
import type { Tags } from './tags.ts';

export type ListAddress = RecordAddress & { tag: string };

export const MAX_FILES = 1000;
/** The object type under which an account's own files, such as its avatar, are attached. */
export const ACCOUNT_TYPE = 'user';

function requireOwn(actor: Actor, list: ListRow): void {
  if (reaches(actor, list)) return;
  throw new AppError(
    'forbidden',
    'attachments_of_another',
    `The "${list.tag}" files of this record belong to another account.`,
  );
}

/** A customer has no record but their own account. */
function requireRecord(actor: Actor, { objectType, objectId }: RecordAddress): void {
  if (actor.role !== 'customer' || objectType !== ACCOUNT_TYPE || objectId !== actor.userId)
    requireStaff(actor);
}

/** Files of records that live in other apps. A list belongs to whoever attached its first file. */
export class Attachments {
  private readonly db: Queries;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
    private readonly tags: Tags,
  ) {
    this.db = core.database.queries;
    assets.uses.register((db, assetId) => this.usesOf(db, assetId));
  }

  async get(actor: Actor, address: ListAddress): Promise<Asset[]> {
    await this.tags.require(this.db, actor.organisationId, address.tag);
    const list = (await this.visibleLists(actor, address)).find(({ tag }) => tag === address.tag);
    return list ? this.present(this.db, await repository.assetIdsIn(this.db, list.id)) : [];
  }

  async getAll(actor: Actor, record: RecordAddress): Promise<TaggedFiles[]> {
    const lists = await this.visibleLists(actor, record);
    return Promise.all(
      lists.map(async ({ id, tag }) => ({
        tag,
        items: await this.present(this.db, await repository.assetIdsIn(this.db, id)),
      })),
    );
  }

  replace(actor: Actor, address: ListAddress, assetIds: string[]): Promise<Asset[]> {
    return this.change(actor, address, () => assetIds);
  }

  /** Under a one-file tag, this replaces. */
  append(actor: Actor, address: ListAddress, assetIds: string[]): Promise<Asset[]> {
    return this.change(actor, address, (present, multiple) =>
      multiple || assetIds.length === 0 ? [...present, ...assetIds] : assetIds,
    );
  }

  /** Without `assetIds`, all. */
  async remove(actor: Actor, address: ListAddress, assetIds: string[] | undefined): Promise<void> {
    await this.change(actor, address, (present) =>
      present.filter((id) => assetIds && !assetIds.includes(id)),
    );
  }

  /** All or nothing. */
  removeAll(actor: Actor, record: RecordAddress): Promise<void> {
    requireRecord(actor, record);
    return this.core.database.transact(async (trx) => {
      for (const list of await repository.listsOf(trx, actor.organisationId, record, true)) {
        requireOwn(actor, list);
        await this.drop(trx, list);
      }
    }, actor);
  }

  async removeOwned({ organisationId, userId }: Leaver): Promise<void> {
    const dropNext = async (trx: Transaction): Promise<boolean> => {
      const list = await repository.lockListOwnedBy(trx, organisationId, userId);
      if (list) await this.drop(trx, list);
      return list !== undefined;
    };
    while (await this.core.database.transact(dropNext));
  }

  private async drop(trx: Transaction, list: ListRow): Promise<void> {
    const dropped = await repository.assetIdsIn(trx, list.id);
    await repository.saveList(trx, list, []);
    await this.assets.uses.changed(trx, dropped);
  }

  private change(
    actor: Actor,
    address: ListAddress,
    plan: (present: string[], multiple: boolean) => string[],
  ): Promise<Asset[]> {
    requireRecord(actor, address);
    const { organisationId } = actor;
    const { uses } = this.assets;
    return this.core.database.transact(async (trx) => {
      await repository.lockRules(trx, organisationId, 'read');
      const tag = await this.tags.require(trx, organisationId, address.tag);
      const ownerId = await this.firstOwner(trx, actor, address);
      const list = await repository.holdList(trx, { ...address, id: newId(), organisationId, ownerId });
      requireOwn(actor, list);

      const present = await repository.assetIdsIn(trx, list.id);
      const next = [...new Set(plan(present, tag.multiple))];
      const added = next.filter((id) => !present.includes(id));
      const limit = tag.multiple ? MAX_FILES : 1;
      if (added.length > 0 && next.length > limit) {
        throw invalidField(
          'assetIds',
          `The tag "${tag.name}" takes at most ${limit} for each record.`,
          'too_many_files',
        );
      }
      for (const file of await uses.claim(trx, actor, added)) checkFile(tag.name, tag, file);
      await repository.saveList(trx, list, next);
      await uses.attached(trx, added, tag.visibility);
      await uses.changed(
        trx,
        present.filter((id) => !next.includes(id)),
      );
      return this.present(trx, next);
    }, actor);
  }

  /** An account's own lists are its own from the start, so nobody can take its avatar first. */
  private async firstOwner(
    trx: Transaction,
    actor: Actor,
    { objectType, objectId }: RecordAddress,
  ): Promise<string> {
    const isAccount =
      objectType === ACCOUNT_TYPE &&
      isId(objectId) &&
      (await repository.isAccount(trx, actor.organisationId, objectId));
    return isAccount ? objectId : actor.userId;
  }

  private async visibleLists(actor: Actor, record: RecordAddress): Promise<ListRow[]> {
    requireRecord(actor, record);
    return (await repository.listsOf(this.db, actor.organisationId, record)).filter((list) =>
      reaches(actor, list),
    );
  }

  private async present(db: Queries, assetIds: string[]): Promise<Asset[]> {
    const assetOf = await this.assets.byIds(db, assetIds);
    return assetIds.flatMap((id) => assetOf(id) ?? []);
  }

  private async usesOf(db: Queries, assetId: string): Promise<Use[]> {
    const lists = await repository.listsUsing(db, assetId);
    const tags = lists[0] ? await this.tags.list(lists[0].organisationId, db) : [];
    return lists.map(({ objectType, objectId, tag: name }) => {
      const tag = tags.find((candidate) => candidate.name === name);
      const address = `${objectType}/${objectId}/${name}`;
      return {
        type: 'attachment',
        id: address,
        name: address,
        visibility: tag?.visibility ?? 'unchanged',
        check: (file) => tag && checkFile(name, tag, file),
      };
    });
  }
}
