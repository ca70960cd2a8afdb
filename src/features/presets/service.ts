import type { Actor } from '../_core/auth/index.ts';
import { note, type Queries } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Transform } from '../_core/images/schemas.ts';
import type { Core } from '../_core/index.ts';
import { type AssetRecord, requireWatermark } from '../assets/index.ts';
import {
  BUILT_IN_PRESETS,
  checkCombination,
  type Delivery,
  PRESET_NAME,
  PRESET_NAME_RULE,
  parseTransform,
  type ServedFile,
} from '../delivery/index.ts';
import { deletePresetRow, listPresetRows, savePresetRow } from './repository.ts';
import type { Preset } from './schemas.ts';

const MAX_PRESETS = 200;

/** Manages an organisation's named transforms. `delivery` applies them to URLs. */
export class Presets {
  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly delivery: Delivery,
  ) {}

  /** Lists the organisation's presets by name, including the built-in ones that it has not deleted. */
  async list({ organisationId }: Actor, db: Queries = this.core.database.queries): Promise<Preset[]> {
    const byName = new Map<string, Preset>();
    for (const [name, transform] of BUILT_IN_PRESETS)
      byName.set(name, { name, transform, isBuiltIn: true, updatedAt: null });
    for (const { name, transform, updatedAt } of await listPresetRows(db, organisationId)) {
      if (transform)
        byName.set(name, { name, transform, isBuiltIn: false, updatedAt: updatedAt.toISOString() });
      else byName.delete(name);
    }
    return [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  async get(actor: Actor, name: string): Promise<Preset> {
    const preset = (await this.list(actor)).find((candidate) => candidate.name === name);
    if (!preset) throw new AppError('preset_not_found', `There is no preset "${name}".`);
    return preset;
  }

  /** Creates a preset, or replaces the one with this name. */
  async save(actor: Actor, name: string, given: Transform): Promise<Preset> {
    if (!PRESET_NAME.test(name)) throw invalidField('name', `A preset needs ${PRESET_NAME_RULE}.`);
    const transform = parseTransform(Object.entries(given), true);
    if (transform.preset) throw invalidField('transform', 'A preset cannot refer to another preset.');
    if (Object.keys(transform).length === 0)
      throw invalidField('transform', 'A preset needs at least one parameter.');
    checkCombination(transform);
    if (transform.watermark) await requireWatermark(this.core.database.queries, actor, transform.watermark);
    const { organisationId } = actor;
    const updatedAt = new Date();
    await this.core.database.transact(async (trx) => {
      const others = (await this.list(actor, trx)).filter((preset) => preset.name !== name);
      if (others.length >= MAX_PRESETS)
        throw invalidField('name', `An organisation can have ${MAX_PRESETS} presets.`);
      await savePresetRow(trx, { organisationId, name, transform, updatedAt });
      note(trx, {
        organisationId,
        action: 'preset.saved',
        targetId: null,
        target: name,
        details: { transform },
      });
    }, actor);
    return { name, transform, isBuiltIn: false, updatedAt: updatedAt.toISOString() };
  }

  async delete(actor: Actor, name: string): Promise<void> {
    await this.get(actor, name);
    const { organisationId } = actor;
    await this.core.database.transact(async (trx) => {
      if (BUILT_IN_PRESETS.has(name))
        await savePresetRow(trx, { organisationId, name, transform: null, updatedAt: new Date() });
      else await deletePresetRow(trx, organisationId, name);
      note(trx, { organisationId, action: 'preset.deleted', targetId: null, target: name });
    }, actor);
  }

  /** Renders an asset through a preset. The caller must have checked that the asset may be read. */
  render(asset: AssetRecord, name: string): Promise<ServedFile> {
    return this.delivery.openTransformed(asset, parseTransform([['preset', name]]));
  }
}
