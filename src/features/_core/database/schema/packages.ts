import { index, integer, pgTable, text, uuid } from 'drizzle-orm/pg-core';
import { organisationId, ownerId } from './accounts.ts';
import { assetId, assets } from './assets.ts';
import { id, instant } from './columns.ts';

export const packages = pgTable(
  'packages',
  {
    id: id(),
    organisationId: organisationId(),
    ownerId: ownerId(),
    name: text().notNull(),
    createdAt: instant().notNull(),
  },
  (table) => [
    index('packages_organisation').on(table.organisationId, table.id),
    index('packages_owner').on(table.ownerId, table.id),
  ],
);

const packageId = () =>
  uuid()
    .notNull()
    .references(() => packages.id, { onDelete: 'cascade' });

export const packageRequirements = pgTable(
  'package_requirements',
  {
    id: id(),
    organisationId: organisationId(),
    packageId: packageId(),
    name: text().notNull(),
    sortOrder: integer().notNull(),
  },
  (table) => [index('package_requirements_package').on(table.packageId)],
);

export const packageDocuments = pgTable(
  'package_documents',
  {
    id: id(),
    organisationId: organisationId(),
    packageId: packageId(),
    assetId: assetId(),
    requirementId: uuid().references(() => packageRequirements.id, { onDelete: 'set null' }),
  },
  (table) => [
    index('package_documents_package').on(table.packageId),
    index('package_documents_asset').on(table.assetId),
    index('package_documents_requirement').on(table.requirementId),
  ],
);

/** An archive is a library file. It outlives its package, and can be deleted like any other. */
export const packageArchives = pgTable(
  'package_archives',
  {
    assetId: uuid()
      .primaryKey()
      .references(() => assets.id, { onDelete: 'cascade' }),
    organisationId: organisationId(),
    packageId: packageId(),
  },
  (table) => [index('package_archives_package').on(table.packageId)],
);
