import type { Grant } from '../_core/auth/index.ts';
import type { Config } from '../_core/config/index.ts';
import type { Row } from '../_core/database/index.ts';
import type { UploadLimits } from '../assets/schemas.ts';
import type { Plan } from '../plans/schemas.ts';

/** The strictest of what the service, the scanner, a plan, a bucket and an end user's token allow. */
export function limitsFor(
  { uploads, scanner }: Config,
  plan: Plan,
  bucket: Row<'buckets'> | undefined,
  grant: Grant | undefined,
): UploadLimits {
  const [byPlan, byBucket] = [`the plan "${plan.name}"`, `the bucket "${bucket?.name}"`];
  const sizes: [number | null | undefined, string][] = [
    [scanner?.maxSize, 'the virus scanner'],
    [plan.maxSize, byPlan],
    [bucket?.maxSize, byBucket],
    [grant?.maxSize, 'this token'],
  ];
  let tightest = { maxSize: uploads.maxSize, sizeSetBy: '' };
  for (const [maxSize, sizeSetBy] of sizes)
    if (maxSize && maxSize < tightest.maxSize) tightest = { maxSize, sizeSetBy };
  return {
    ...tightest,
    blockedExtensions: [...uploads.blockedExtensions, ...(bucket?.blockedExtensions ?? [])],
    typeRules: [
      { setBy: byPlan, types: plan.allowedTypes },
      { setBy: byBucket, types: bucket?.allowedTypes ?? [] },
      { setBy: 'this token', types: grant?.allowedTypes ?? [] },
    ].filter(({ types }) => types.length > 0),
  };
}
