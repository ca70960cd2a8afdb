import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import { type Assets, findRecords, isShownInRecord } from '../assets/index.ts';
import type { FileChoice, RecordFiles } from '../uploads/index.ts';
import { editPackage, lockPackage, requireItem, requirePackage } from './access.ts';
import type { DocumentRow } from './repository.ts';
import * as repository from './repository.ts';
import type { PackageDocument } from './schemas.ts';

const MAX_DOCUMENTS = 5000;

/** Finds a document. One whose file the actor may not see is reported as not found. */
async function requireVisibleDocument(
  db: Queries,
  actor: Actor,
  documents: DocumentRow[],
  id: string,
): Promise<DocumentRow> {
  const document = requireItem(documents, id, 'document');
  const [file] = await findRecords(db, [document.assetId]);
  return requireItem(file && isShownInRecord(actor, file) ? [document] : [], id, 'document');
}

/** Adds files to a package, assigns them to its requirements, and removes them. */
export class PackageDocuments {
  constructor(
    private readonly db: Queries,
    private readonly assets: Assets,
    private readonly files: RecordFiles,
  ) {}

  /**
   * `getRequirementId` is a function because a form's fields are complete only once its file has been
   * read.
   */
  async add(
    actor: Actor,
    id: string,
    file: FileChoice,
    getRequirementId: () => string | null,
  ): Promise<PackageDocument> {
    await requirePackage(this.db, actor, id);
    const assetId = await this.files.add(actor, file, {
      folder: 'packages/',
      lock: (trx) => lockPackage(trx, actor, id),
      attach: async (trx, asset, { requirements, documents }) => {
        const chosen = getRequirementId();
        const requirementId = chosen && requireItem(requirements, chosen, 'requirement').id;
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
        await this.assets.uses.applyAttachment(trx, actor, [asset.id], 'unchanged');
      },
    });
    const ofFile = (await repository.listDocuments(this.db, id)).filter(
      (document) => document.assetId === assetId,
    );
    return this.present(
      actor,
      ofFile.find((document) => document.requirementId === getRequirementId()) ?? ofFile[0],
    );
  }

  async assign(
    actor: Actor,
    id: string,
    documentId: string,
    requirementId: string | null,
  ): Promise<PackageDocument> {
    const assigned = await editPackage(this.assets, actor, id, async (trx, { requirements, documents }) => {
      const document = await requireVisibleDocument(trx, actor, documents, documentId);
      if (requirementId !== null) requireItem(requirements, requirementId, 'requirement');
      await repository.assignDocument(trx, documentId, requirementId);
      return { ...document, requirementId };
    });
    return this.present(actor, assigned);
  }

  remove(actor: Actor, id: string, documentId: string): Promise<void> {
    return editPackage(this.assets, actor, id, async (trx, { documents }) => {
      const { assetId } = await requireVisibleDocument(trx, actor, documents, documentId);
      await repository.deleteDocument(trx, documentId);
      await this.assets.uses.detachAndPurgeUnused(trx, actor, [assetId]);
    });
  }

  private async present(actor: Actor, row: DocumentRow | undefined): Promise<PackageDocument> {
    const asset = row && (await this.assets.presentByIds(actor, this.db, [row.assetId]))(row.assetId);
    if (!row || !asset) throw new AppError('document_removed', 'The document has since been removed.');
    return { id: row.id, assetId: row.assetId, requirementId: row.requirementId, asset };
  }
}
