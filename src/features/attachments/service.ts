import type { Actor, Leaver } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { invalidField } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Assets, Use } from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import { ACCOUNT_TYPE, findHiddenFiles, isListVisible, requireListOwner, requireRecord } from './access.ts';
import type { ListRow, RecordAddress } from './repository.ts';
import * as repository from './repository.ts';
import { checkFile } from './rules.ts';
import type { TaggedFiles } from './schemas.ts';
import type { Tags } from './tags.ts';

export type ListAddress = RecordAddress & { tag: string };

export const MAX_FILES = 1000;

/**
 * Attaches files to records that are stored in other apps. A list belongs to whoever attached its first
 * file.
 */
export class Attachments {
  private readonly db: Queries;

  constructor(
    core: Pick<Core, 'database'>,
    private readonly assets: Assets,
    private readonly tags: Tags,
  ) {
    this.db = core.database.queries;
    assets.uses.register((db, assetIds) => this.listUses(db, assetIds));
  }

  async get(actor: Actor, address: ListAddress): Promise<Asset[]> {
    await this.tags.require(this.db, actor.organisationId, address.tag);
    const list = (await this.visibleLists(actor, address)).find(({ tag }) => tag === address.tag);
    return list ? this.present(actor, this.db, await repository.listAssetIds(this.db, list.id)) : [];
  }

  async getAll(actor: Actor, record: RecordAddress): Promise<TaggedFiles[]> {
    const lists = await this.visibleLists(actor, record);
    return Promise.all(
      lists.map(async ({ id, tag }) => ({
        tag,
        items: await this.present(actor, this.db, await repository.listAssetIds(this.db, id)),
      })),
    );
  }

  replace(actor: Actor, address: ListAddress, assetIds: string[]): Promise<Asset[]> {
    return this.change(actor, address, () => assetIds);
  }

  /** Adds files to the end of a list. If the tag allows only one file, the new file replaces the old one. */
  append(actor: Actor, address: ListAddress, assetIds: string[]): Promise<Asset[]> {
    return this.change(actor, address, (present, multiple) =>
      multiple || assetIds.length === 0 ? [...present, ...assetIds] : assetIds,
    );
  }

  /** Detaches the given files, or all of the list's files if `assetIds` is undefined. */
  async remove(actor: Actor, address: ListAddress, assetIds: string[] | undefined): Promise<void> {
    await this.change(actor, address, (present) =>
      present.filter((id) => assetIds && !assetIds.includes(id)),
    );
  }

  /**
   * Detaches the record's files under every tag. If one list belongs to someone else, nothing is
   * detached.
   */
  removeAll(actor: Actor, record: RecordAddress): Promise<void> {
    requireRecord(actor, record);
    return this.assets.uses.transact(async (trx) => {
      for (const list of await repository.listAttachmentLists(trx, actor.organisationId, record, true)) {
        requireListOwner(actor, list);
        await this.drop(trx, actor, list);
      }
    }, actor);
  }

  async removeOwned(leaver: Leaver): Promise<void> {
    const dropNext = async (trx: Transaction): Promise<boolean> => {
      const list = await repository.lockListOwnedBy(trx, leaver.organisationId, leaver.userId);
      if (list) await this.drop(trx, leaver, list);
      return list !== undefined;
    };
    while (await this.assets.uses.transact(dropNext)) await yieldIfBusy();
  }

  private async drop(trx: Transaction, actor: Actor, list: ListRow): Promise<void> {
    const present = await repository.listAssetIds(trx, list.id);
    const kept = await findHiddenFiles(trx, actor, present);
    await repository.saveList(trx, list, kept);
    await this.assets.uses.detachAndPurgeUnused(
      trx,
      actor,
      present.filter((id) => !kept.includes(id)),
    );
  }

  private async change(
    actor: Actor,
    address: ListAddress,
    plan: (present: string[], multiple: boolean) => string[],
  ): Promise<Asset[]> {
    requireRecord(actor, address);
    const { organisationId } = actor;
    const { uses } = this.assets;
    const assetIds = await uses.transact(async (trx) => {
      await repository.lockRules(trx, organisationId, 'read');
      const tag = await this.tags.require(trx, organisationId, address.tag);
      const ownerId = await this.firstOwner(trx, actor, address);
      const list = await repository.lockOrCreateList(trx, {
        ...address,
        id: newId(),
        organisationId,
        ownerId,
      });
      requireListOwner(actor, list);

      const present = await repository.listAssetIds(trx, list.id);
      const planned = plan(present, tag.multiple);
      // Under a one-file tag, a new file displaces even a hidden one.
      const kept = tag.multiple || planned.length === 0 ? await findHiddenFiles(trx, actor, present) : [];
      const next = [...new Set([...planned, ...kept])];
      const added = [...new Set(next).difference(new Set(present))];
      const limit = tag.multiple ? MAX_FILES : 1;
      if (added.length > 0 && next.length > limit) {
        throw invalidField(
          'assetIds',
          `The tag "${tag.name}" takes at most ${limit} for each record.`,
          'too_many_files',
        );
      }
      for (const file of await uses.lockForAttaching(trx, actor, added)) {
        checkFile(tag.name, tag, file);
        if (tag.visibility === 'public') uses.requirePublishable(file);
      }
      await repository.saveList(trx, list, next);
      await uses.applyAttachment(trx, actor, added, tag.visibility);
      await uses.detachAndPurgeUnused(trx, actor, [...new Set(present).difference(new Set(next))]);
      return next;
    }, actor);
    await yieldIfBusy();
    return this.present(actor, this.db, assetIds);
  }

  /**
   * Chooses the owner of a new list. An account always owns the lists attached to it, so nobody else can
   * claim its avatar.
   */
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
    return (await repository.listAttachmentLists(this.db, actor.organisationId, record)).filter((list) =>
      isListVisible(actor, list),
    );
  }

  private async present(actor: Actor, db: Queries, assetIds: string[]): Promise<Asset[]> {
    const findAsset = await this.assets.presentByIds(actor, db, assetIds);
    return assetIds.flatMap((id) => findAsset(id) ?? []);
  }

  private async listUses(db: Queries, assetIds: string[]): Promise<(Use & { assetId: string })[]> {
    const lists = await repository.listsUsing(db, assetIds);
    const tags = lists[0] ? await this.tags.list(lists[0].organisationId, db) : [];
    return lists.map((list) => {
      const { objectType, objectId, tag: name } = list;
      const tag = tags.find((candidate) => candidate.name === name);
      const address = `${objectType}/${objectId}/${name}`;
      return {
        assetId: list.assetId,
        type: 'attachment',
        id: address,
        name: address,
        isVisibleTo: (actor) => isListVisible(actor, list),
        visibility: tag?.visibility ?? 'unchanged',
        check: (file) => tag && checkFile(name, tag, file),
      };
    });
  }
}
