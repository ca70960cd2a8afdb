import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, nullable, timestamp } from '../_core/input/schema-types.ts';
import { Asset } from '../assets/schemas.ts';

export const Requirement = named(
  'Requirement',
  t.Object({ id: t.String(), name: t.String(), missing: t.Boolean() }),
);
export type Requirement = Static<typeof Requirement>;

export const PackageDocument = named(
  'PackageDocument',
  t.Object({
    id: t.String(),
    assetId: t.String(),
    requirementId: nullable(t.String()),
    asset: Asset,
  }),
);
export type PackageDocument = Static<typeof PackageDocument>;

export const PackageSummary = named(
  'PackageSummary',
  t.Object({
    id: t.String(),
    name: t.String(),
    requirements: t.Array(Requirement),
    complete: described('Whether every requirement has a document.', t.Boolean()),
    createdAt: timestamp,
  }),
);
export type PackageSummary = Static<typeof PackageSummary>;

export const DocumentPackage = named(
  'DocumentPackage',
  t.Object({ ...PackageSummary.properties, documents: t.Array(PackageDocument), archives: t.Array(Asset) }),
);
export type DocumentPackage = Static<typeof DocumentPackage>;

export const DocumentChoice = named(
  'DocumentChoice',
  t.Object({
    assetId: t.String(),
    requirementId: t.Optional(nullable(t.String(), "a requirement's id, or null")),
  }),
);
export type DocumentChoice = Static<typeof DocumentChoice>;
