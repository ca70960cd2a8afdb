// The one definition of the schema. `sqlite.ts` mirrors it, and the query types are inferred from it.

export { apps, invitations, plans, reservations, s3Keys, transformKeys } from './access.ts';
export {
  apiKeys,
  credentials,
  installation,
  organisations,
  rateLimits,
  sessions,
  users,
  verifications,
} from './accounts.ts';
export { assemblies, assemblySlots } from './assemblies.ts';
export { assets, buckets, idempotencyKeys } from './assets.ts';
export { attachmentLists, attachments, attachmentTags } from './attachments.ts';
export { blobLocations, blobs, encryptionKeys, variants } from './blobs.ts';
export { imageFetches } from './catalogue.ts';
export { directUploads, uploadParts } from './direct-uploads.ts';
export { auditEvents, webhookDeliveries, webhooks } from './events.ts';
export { assetVersions, folderChanges, folders, shares } from './library.ts';
export { checks, deletionPauses, leases, usageDays } from './maintenance.ts';
export { objectDetails, objectUploadParts, objectUploads } from './objects.ts';
export { packageArchives, packageDocuments, packageRequirements, packages } from './packages.ts';
export { presets } from './presets.ts';
export { productImages, products } from './products.ts';
