import { type Actor, requireAdmin } from '../_core/auth/index.ts';
import { note, type Queries, type Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Assets } from '../assets/index.ts';
import * as repository from './repository.ts';
import { SHIPPED_TAGS } from './rules.ts';
import type { Tag, TagRules } from './schemas.ts';

const NAME = /^[\w-]{1,64}$/;
const MAX_TAGS = 500;
const NEW_TAG: TagRules = { multiple: true, types: [], maxSize: null, visibility: 'private' };

export class Tags {
  private readonly applyLater: Enqueue<{ organisationId: string; name: string }>;

  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs'>,
    private readonly assets: Assets,
  ) {
    this.applyLater = core.jobs.define<{ organisationId: string; name: string }>({
      name: 'apply-tag-visibility',
      retries: 20,
      concurrency: 2,
      run: ({ organisationId, name }) => this.apply(organisationId, name),
    });
  }

  async list(organisationId: string, db: Queries = this.core.database.queries): Promise<Tag[]> {
    const own = await repository.listCustomRules(db, organisationId);
    return [...new Map([...SHIPPED_TAGS, ...own])].map(([name, rules]) => ({
      name,
      ...rules,
      source: SHIPPED_TAGS.has(name) ? (own.has(name) ? 'changed' : 'shipped') : 'added',
    }));
  }

  async require(db: Queries, organisationId: string, name: string): Promise<Tag> {
    const tag = (await this.list(organisationId, db)).find((candidate) => candidate.name === name);
    if (!tag) throw invalidField('tag', `There is no tag "${name}". An admin can add it.`, 'unknown_tag');
    return tag;
  }

  /** Adds or changes a tag. Rules that are left out keep their values. */
  save(actor: Actor, name: string, changes: Partial<TagRules>): Promise<Tag> {
    return this.change(actor, name, async (trx) => {
      const tags = await this.list(actor.organisationId, trx);
      const present = tags.find((tag) => tag.name === name);
      if (!present && tags.length >= MAX_TAGS)
        throw new AppError('too_many_tags', `An organisation can have ${MAX_TAGS} tags.`);
      const { multiple, types, maxSize, visibility } = { ...NEW_TAG, ...present, ...changes };
      await repository.saveRules(trx, actor.organisationId, name, { multiple, types, maxSize, visibility });
      return this.require(trx, actor.organisationId, name);
    });
  }

  /** Resets a built-in tag to its default rules, or deletes a custom tag that has no files attached. */
  reset(actor: Actor, name: string): Promise<void> {
    return this.change(actor, name, async (trx) => {
      const { source } = await this.require(trx, actor.organisationId, name);
      if (source === 'added' && (await repository.nextListWithTag(trx, actor.organisationId, name))) {
        throw new AppError('tag_in_use', `Files are attached under "${name}", so it cannot be removed.`);
      }
      await repository.deleteRules(trx, actor.organisationId, name);
    });
  }

  private change<T>(actor: Actor, name: string, work: (trx: Transaction) => Promise<T>): Promise<T> {
    requireAdmin(actor);
    if (!NAME.test(name))
      throw invalidField('name', "A tag's name is 1 to 64 letters, digits, underscores or hyphens.");
    const { organisationId } = actor;
    return this.core.database.transact(async (trx) => {
      await repository.lockRules(trx, organisationId, 'change');
      await this.applyLater(trx, { organisationId, name });
      note(trx, { organisationId, action: 'tag.updated', targetId: null, target: name });
      return work(trx);
    }, actor);
  }

  /** Applies the tag's visibility to the files that are already attached. */
  private async apply(organisationId: string, name: string): Promise<void> {
    const { queries } = this.core.database;
    let list = await repository.nextListWithTag(queries, organisationId, name);
    while (list) {
      const { id } = list;
      await yieldIfBusy();
      await this.assets.uses.transact(async (trx) =>
        this.assets.uses.detachAndPurgeUnused(trx, undefined, await repository.listAssetIds(trx, id)),
      );
      list = await repository.nextListWithTag(queries, organisationId, name, id);
    }
  }
}
