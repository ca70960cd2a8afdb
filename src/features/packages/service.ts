import type { Page } from '../../shared/api/page.ts';
import { type Actor, confinedFolder, type Leaver, reaches } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type Assets, findRecords, isShownInRecord } from '../assets/index.ts';
import type { FileChoice, RecordFiles } from '../uploads/index.ts';
import type { DocumentRow, PackageRow, RequirementRow } from './repository.ts';
import * as repository from './repository.ts';
import type { DocumentPackage, PackageDocument, PackageSummary, Requirement } from './schemas.ts';

export const MAX_REQUIREMENTS = 500;
const MAX_DOCUMENTS = 5000;

export interface Contents {
  row: PackageRow;
  requirements: RequirementRow[];
  documents: DocumentRow[];
}

function pick<Item extends { id: string }>(
  items: Item[],
  id: string,
  what: 'requirement' | 'document',
): Item {
  const item = items.find((candidate) => candidate.id === id);
  if (!item) throw new AppError(`${what}_not_found`, `The package has no ${what} with the id "${id}".`);
  return item;
}

/** A document whose file the actor may not see is "not found". */
async function pickDocument(
  db: Queries,
  actor: Actor,
  documents: DocumentRow[],
  id: string,
): Promise<DocumentRow> {
  const document = pick(documents, id, 'document');
  const [file] = await findRecords(db, [document.assetId]);
  return pick(file && isShownInRecord(actor, file) ? [document] : [], id, 'document');
}

function requirementRow(
  { id: packageId, organisationId }: PackageRow,
  name: string,
  sortOrder: number,
): RequirementRow {
  return { id: newId(), organisationId, packageId, name: parseLine('name', name), sortOrder };
}

/** A package is its owner's, as the files in it are. */
export class Packages {
  private readonly db: Queries;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
    private readonly files: RecordFiles,
  ) {
    this.db = core.database.queries;
    assets.uses.register(async (db, assetId) =>
      (await repository.packagesUsing(db, assetId)).map((used) => ({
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
    const [summary] = await this.summarise([await this.require(this.db, actor, id, false)]);
    const documents = await repository.listDocuments(this.db, id);
    const archives = await repository.archiveIds(this.db, id);
    const assetOf = await this.assets.byIds(actor, this.db, [
      ...documents.map((document) => document.assetId),
      ...archives,
    ]);
    return {
      ...(summary as PackageSummary),
      documents: documents.flatMap(({ id, assetId, requirementId }) => {
        const asset = assetOf(assetId);
        return asset ? [{ id, assetId, requirementId, asset }] : [];
      }),
      archives: archives.flatMap((assetId) => assetOf(assetId) ?? []),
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
        requirements.map((requirement, at) => requirementRow(row, requirement, at)),
      );
    });
    return this.get(actor, row.id);
  }

  async rename(actor: Actor, id: string, name: string): Promise<DocumentPackage> {
    await this.edit(actor, id, (trx) => repository.renamePackage(trx, id, parseLine('name', name)));
    return this.get(actor, id);
  }

  delete(actor: Actor, id: string): Promise<void> {
    return this.edit(actor, id, async (trx, { documents }) => {
      await repository.deletePackage(trx, id);
      await this.assets.uses.changed(
        trx,
        actor,
        documents.map((document) => document.assetId),
      );
    });
  }

  addRequirement(actor: Actor, id: string, name: string): Promise<Requirement> {
    return this.edit(actor, id, async (trx, { row, requirements }) => {
      if (requirements.length >= MAX_REQUIREMENTS)
        throw new AppError('package_full', `A package can have ${MAX_REQUIREMENTS} requirements.`);
      const added = requirementRow(row, name, (requirements.at(-1)?.sortOrder ?? -1) + 1);
      await repository.insertRequirements(trx, [added]);
      return { id: added.id, name: added.name, missing: true };
    });
  }

  async renameRequirement(
    actor: Actor,
    id: string,
    requirementId: string,
    name: string,
  ): Promise<Requirement> {
    await this.edit(actor, id, (trx, { requirements }) =>
      repository.renameRequirement(
        trx,
        pick(requirements, requirementId, 'requirement').id,
        parseLine('name', name),
      ),
    );
    return pick((await this.get(actor, id)).requirements, requirementId, 'requirement');
  }

  /** Its documents stay, unassigned. */
  removeRequirement(actor: Actor, id: string, requirementId: string): Promise<void> {
    return this.edit(actor, id, (trx, { requirements }) =>
      repository.deleteRequirement(trx, pick(requirements, requirementId, 'requirement').id),
    );
  }

  /** `wanted` is a function, since a form's fields are complete only once its file has been read. */
  async addDocument(
    actor: Actor,
    id: string,
    file: FileChoice,
    wanted: () => string | null,
  ): Promise<PackageDocument> {
    await this.require(this.db, actor, id, false);
    const assetId = await this.files.add(actor, file, {
      folder: 'packages/',
      lock: (trx) => this.hold(trx, actor, id),
      attach: async (trx, asset, { requirements, documents }) => {
        const chosen = wanted();
        const requirementId = chosen && pick(requirements, chosen, 'requirement').id;
        if (
          documents.some(
            (document) => document.assetId === asset.id && document.requirementId === requirementId,
          )
        )
          return;
        if (documents.length >= MAX_DOCUMENTS)
          throw new AppError('package_full', `A package can have ${MAX_DOCUMENTS} documents.`);
        await repository.insertDocument(trx, {
          id: newId(),
          organisationId: actor.organisationId,
          packageId: id,
          assetId: asset.id,
          requirementId,
        });
        await this.assets.uses.attached(trx, actor, [asset.id], 'unchanged');
      },
    });
    const ofFile = (await repository.listDocuments(this.db, id)).filter(
      (document) => document.assetId === assetId,
    );
    return this.presentDocument(
      actor,
      ofFile.find((document) => document.requirementId === wanted()) ?? ofFile[0],
    );
  }

  async assignDocument(
    actor: Actor,
    id: string,
    documentId: string,
    requirementId: string | null,
  ): Promise<PackageDocument> {
    const assigned = await this.edit(actor, id, async (trx, { requirements, documents }) => {
      const document = await pickDocument(trx, actor, documents, documentId);
      if (requirementId !== null) pick(requirements, requirementId, 'requirement');
      await repository.assignDocument(trx, documentId, requirementId);
      return { ...document, requirementId };
    });
    return this.presentDocument(actor, assigned);
  }

  removeDocument(actor: Actor, id: string, documentId: string): Promise<void> {
    return this.edit(actor, id, async (trx, { documents }) => {
      const { assetId } = await pickDocument(trx, actor, documents, documentId);
      await repository.deleteDocument(trx, documentId);
      await this.assets.uses.changed(trx, actor, [assetId]);
    });
  }

  /** Locks the package, so that racing changes take turns, and gives all that it holds. */
  async hold(trx: Transaction, actor: Actor, id: string): Promise<Contents> {
    const row = await this.require(trx, actor, id, true);
    return {
      row,
      requirements: await repository.listRequirements(trx, [id]),
      documents: await repository.listDocuments(trx, id),
    };
  }

  async removeOwned(leaver: Leaver): Promise<void> {
    const own = (): Promise<PackageRow[]> =>
      repository.listPackages(this.db, { ...leaver, role: 'member' }, 1, undefined);
    for (let [next] = await own(); next; [next] = await own()) {
      await yieldIfBusy();
      await this.delete(leaver, next.id);
    }
  }

  private edit<T>(
    actor: Actor,
    id: string,
    work: (trx: Transaction, contents: Contents) => Promise<T>,
  ): Promise<T> {
    return this.assets.uses.transact(async (trx) => work(trx, await this.hold(trx, actor, id)), actor);
  }

  private async require(db: Queries, actor: Actor, id: string, lock: boolean): Promise<PackageRow> {
    const row = isId(id) ? await repository.findPackage(db, id, lock) : undefined;
    if (!row || !reaches(actor, row))
      throw new AppError('package_not_found', `There is no package with the id "${id}".`);
    return row;
  }

  private async presentDocument(actor: Actor, row: DocumentRow | undefined): Promise<PackageDocument> {
    const asset = row && (await this.assets.byIds(actor, this.db, [row.assetId]))(row.assetId);
    if (!row || !asset) throw new AppError('document_removed', 'The document has since been removed.');
    return { id: row.id, assetId: row.assetId, requirementId: row.requirementId, asset };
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
      const requirements = (all.get(id) ?? []).map(({ id, name, documentId }) => ({
        id,
        name,
        missing: documentId === null,
      }));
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
