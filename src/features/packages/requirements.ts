import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import type { Assets } from '../assets/index.ts';
import { editPackage, requireItem } from './access.ts';
import type { PackageRow, RequirementRow } from './repository.ts';
import * as repository from './repository.ts';
import type { Requirement } from './schemas.ts';

export const MAX_REQUIREMENTS = 500;

export function newRequirement(
  { id: packageId, organisationId }: PackageRow,
  name: string,
  sortOrder: number,
): RequirementRow {
  return { id: newId(), organisationId, packageId, name: parseLine('name', name), sortOrder };
}

export function presentRequirement({
  id,
  name,
  documentId,
}: RequirementRow & { documentId: string | null }): Requirement {
  return { id, name, missing: documentId === null };
}

/** Manages a package's requirements, which name the documents that it should contain. */
export class PackageRequirements {
  constructor(
    private readonly db: Queries,
    private readonly assets: Assets,
  ) {}

  add(actor: Actor, id: string, name: string): Promise<Requirement> {
    return editPackage(this.assets, actor, id, async (trx, { row, requirements }) => {
      if (requirements.length >= MAX_REQUIREMENTS)
        throw new AppError('package_full', `A package can have ${MAX_REQUIREMENTS} requirements.`);
      const added = newRequirement(row, name, (requirements.at(-1)?.sortOrder ?? -1) + 1);
      await repository.insertRequirements(trx, [added]);
      return { id: added.id, name: added.name, missing: true };
    });
  }

  async rename(actor: Actor, id: string, requirementId: string, name: string): Promise<Requirement> {
    await editPackage(this.assets, actor, id, (trx, { requirements }) =>
      repository.renameRequirement(
        trx,
        requireItem(requirements, requirementId, 'requirement').id,
        parseLine('name', name),
      ),
    );
    return presentRequirement(
      requireItem(await repository.listRequirements(this.db, [id]), requirementId, 'requirement'),
    );
  }

  /** Removes a requirement. Its documents stay in the package, unassigned. */
  remove(actor: Actor, id: string, requirementId: string): Promise<void> {
    return editPackage(this.assets, actor, id, (trx, { requirements }) =>
      repository.deleteRequirement(trx, requireItem(requirements, requirementId, 'requirement').id),
    );
  }
}
