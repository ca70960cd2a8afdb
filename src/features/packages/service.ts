import type { Page } from '../../shared/api/page.ts';
import { type Actor, confinedFolder, type Leaver, reaches } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Assets } from '../assets/index.ts';
import type { RecordFiles } from '../uploads/index.ts';
import { editPackage, requirePackage } from './access.ts';
import { PackageDocuments } from './documents.ts';
import type { PackageRow } from './repository.ts';
import * as repository from './repository.ts';
import { newRequirement, PackageRequirements, presentRequirement } from './requirements.ts';
import type { DocumentPackage, PackageSummary } from './schemas.ts';

/** Manages document packages. Like a file, a package belongs to the account that created it. */
export class Packages {
  readonly requirements: PackageRequirements;
  readonly documents: PackageDocuments;
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly assets: Assets,
    files: RecordFiles,
  ) {
    this.db = core.database.queries;
    this.requirements = new PackageRequirements(this.db, assets);
    this.documents = new PackageDocuments(this.db, assets, files);
    assets.uses.register(async (db, assetIds) =>
      (await repository.packagesUsing(db, assetIds)).map((used) => ({
        assetId: used.assetId,
        type: 'package',
        id: used.id,
        name: used.name,
        isVisibleTo: (actor) => !confinedFolder(actor) && reaches(actor, used),
        visibility: 'unchanged',
      })),
    );
  }

  async list(actor: Actor, request: PageRequest): Promise<Page<PackageSummary>> {
    const page = await pageById(request, (limit, below) =>
      repository.listPackages(this.db, actor, limit, below),
    );
    return { ...page, items: await this.summarise(page.items) };
  }

  async get(actor: Actor, id: string): Promise<DocumentPackage> {
    const [summary] = await this.summarise([await requirePackage(this.db, actor, id)]);
    await yieldIfBusy();
    const documents = await repository.listDocuments(this.db, id);
    await yieldIfBusy();
    const archives = await repository.archiveIds(this.db, id);
    const findAsset = await this.assets.presentByIds(actor, this.db, [
      ...documents.map((document) => document.assetId),
      ...archives,
    ]);
    return {
      ...(summary as PackageSummary),
      documents: documents.flatMap(({ id, assetId, requirementId }) => {
        const asset = findAsset(assetId);
        return asset ? [{ id, assetId, requirementId, asset }] : [];
      }),
      archives: archives.flatMap((assetId) => findAsset(assetId) ?? []),
    };
  }

  async create(actor: Actor, name: string, requirements: string[]): Promise<DocumentPackage> {
    const row = {
      id: newId(),
      organisationId: actor.organisationId,
      ownerId: actor.userId,
      name: parseLine('name', name),
      createdAt: new Date(),
    };
    await this.core.database.transact(async (trx) => {
      await repository.insertPackage(trx, row);
      await repository.insertRequirements(
        trx,
        requirements.map((requirement, at) => newRequirement(row, requirement, at)),
      );
    });
    return this.get(actor, row.id);
  }

  async rename(actor: Actor, id: string, name: string): Promise<DocumentPackage> {
    await editPackage(this.assets, actor, id, (trx) =>
      repository.renamePackage(trx, id, parseLine('name', name)),
    );
    return this.get(actor, id);
  }

  delete(actor: Actor, id: string): Promise<void> {
    return this.assets.uses.transact(async (trx) => {
      await requirePackage(trx, actor, id, { lock: true });
      const assetIds = await repository.listAssetIds(trx, id);
      await repository.deletePackage(trx, id);
      await this.assets.uses.detachAndPurgeUnused(trx, actor, assetIds);
    }, actor);
  }

  async removeOwned(leaver: Leaver): Promise<void> {
    const own = (): Promise<PackageRow[]> =>
      repository.listPackages(this.db, { ...leaver, role: 'member' }, 1, undefined);
    for (let [next] = await own(); next; [next] = await own()) {
      await yieldIfBusy();
      await this.delete(leaver, next.id);
    }
  }

  private async summarise(rows: PackageRow[]): Promise<PackageSummary[]> {
    const all = Map.groupBy(
      await repository.listRequirements(
        this.db,
        rows.map((row) => row.id),
      ),
      (requirement) => requirement.packageId,
    );
    return rows.map(({ id, name, createdAt }) => {
      const requirements = (all.get(id) ?? []).map(presentRequirement);
      return {
        id,
        name,
        requirements,
        complete: !requirements.some(({ missing }) => missing),
        createdAt: createdAt.toISOString(),
      };
    });
  }
}
