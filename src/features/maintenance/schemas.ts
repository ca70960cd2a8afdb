import { type Static, Type as t } from '@sinclair/typebox';
import { choice, described, named, nullable, timestamp, wholeNumber } from '../_core/input/schema-types.ts';
import { FailedJob } from '../_core/jobs/schemas.ts';

export const Usage = named(
  'Usage',
  t.Object({
    day: described('As `2026-01-31`, in UTC.', t.String()),
    files: wholeNumber,
    fileBytes: described("The files' sizes added up.", wholeNumber),
    distinctBytes: described('The same, counting equal content once.', wholeNumber),
    storedBytes: described("That, with the images' WebP copies and earlier versions.", wholeNumber),
  }),
);
export type Usage = Static<typeof Usage>;

export const CheckSummary = named(
  'CheckSummary',
  t.Object({
    kind: choice(['command', 'scrub']),
    deep: t.Boolean(),
    objects: wholeNumber,
    missing: wholeNumber,
    corrupt: wholeNumber,
    strays: wholeNumber,
    finishedAt: timestamp,
  }),
);
export type CheckSummary = Static<typeof CheckSummary>;

export const DamageFinding = named(
  'DamageFinding',
  t.Object({
    store: t.String(),
    key: t.String(),
    sha256: t.String(),
    size: wholeNumber,
    assets: described(
      'The assets with these bytes as their original, as an earlier version, or as one of their WebP copies.',
      t.Array(t.Object({ id: t.String(), path: t.String(), as: choice(['original', 'version', 'variant']) })),
    ),
  }),
);
export type DamageFinding = Static<typeof DamageFinding>;

export const StatusReport = named(
  'StatusReport',
  t.Object({
    usage: described('The oldest day first, and today last.', t.Array(Usage)),
    lastCheck: nullable(CheckSummary),
    damaged: t.Array(
      t.Object({
        damage: choice(['missing', 'corrupt']),
        store: t.String(),
        key: t.String(),
        sha256: t.String(),
        size: wholeNumber,
        assets: described(
          'The assets with these bytes as their original, as an earlier version, or as one of their WebP copies.',
          t.Array(
            t.Object({ id: t.String(), path: t.String(), as: choice(['original', 'version', 'variant']) }),
          ),
        ),
      }),
    ),
    failedJobs: t.Array(FailedJob),
    isOperator: described(
      "Only an operator is shown `lastCheck` and `failedJobs`, which are the whole installation's.",
      t.Boolean(),
    ),
  }),
);
export type StatusReport = Static<typeof StatusReport>;
