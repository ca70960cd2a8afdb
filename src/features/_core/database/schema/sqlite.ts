import { jobs as jobsTable } from './jobs.ts';
import { mirror } from './mirror.ts';
import * as tables from './postgresql.ts';

// drizzle-kit finds tables among a module's exports, so each is named here.
export const {
  apiKeys,
  assets,
  assetVersions,
  folders,
  shares,
  attachmentLists,
  attachments,
  attachmentTags,
  blobLocations,
  blobs,
  buckets,
  checks,
  credentials,
  deletionPauses,
  directUploads,
  idempotencyKeys,
  installation,
  jobs,
  organisations,
  packageArchives,
  packageDocuments,
  packageRequirements,
  packages,
  productImages,
  products,
  rateLimits,
  sessions,
  uploadParts,
  usageDays,
  users,
  variants,
  verifications,
} = mirror({ ...tables, jobs: jobsTable });
