import { type Static, Type as t } from '@sinclair/typebox';
import {
  choice,
  described,
  limitOrNone,
  mediaTypes,
  named,
  nullable,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';

export const PlanRules = named(
  'PlanRules',
  t.Object({
    mayUpload: t.Boolean(),
    maxSize: limitOrNone(),
    allowedTypes: mediaTypes,
    quota: limitOrNone(),
    uploadsPerHour: limitOrNone(1e9),
    uploadsPerHourPerAddress: limitOrNone(1e9),
    uploader: choice(['picker', 'dropzone']),
  }),
  'A null sets no limit.',
);
export type PlanRules = Static<typeof PlanRules>;

export const Plan = named(
  'Plan',
  t.Object({ ...PlanRules.properties, name: t.String(), source: choice(['shipped', 'changed', 'added']) }),
);
export type Plan = Static<typeof Plan>;

export const AccountUsage = named(
  'AccountUsage',
  t.Object({
    plan: Plan,
    planEndsAt: nullable(timestamp),
    refusal: described('Why no upload is taken now, if none is.', nullable(t.String())),
    files: wholeNumber,
    usedBytes: described('Originals, with those in the trash and earlier versions.', wholeNumber),
    reservedBytes: described('For uploads that are under way.', wholeNumber),
    uploadsLeft: described('In the present hour. Null if the plan does not count.', nullable(wholeNumber)),
  }),
);
export type AccountUsage = Static<typeof AccountUsage>;
