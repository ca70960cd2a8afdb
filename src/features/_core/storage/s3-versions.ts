// On a bucket with versioning, DeleteObject only hides an object. Its bytes go when each version is deleted.
import { DeleteObjectCommand, ListObjectVersionsCommand, type S3Client } from '@aws-sdk/client-s3';
import { withTimeout } from './parts.ts';
import { s3Fault, s3Reason } from './s3-client.ts';
import { versionsKept } from './types.ts';

interface Target {
  Bucket: string;
  Key: string;
}

const RESPONSE_SECONDS = 15;
const PAGE = 100;
/** A missing permission, Object Lock, MFA delete, or a server that lacks these calls. Waiting changes none of them. */
const REFUSALS =
  /^(AccessDenied|InvalidRequest|MethodNotAllowed|NotImplemented|ObjectLocked.*|HTTP (403|405|501))$/;

function versionFault(error: unknown): never {
  if (REFUSALS.test(s3Reason(error))) throw versionsKept(`S3: ${s3Reason(error)}`, error);
  return s3Fault(error);
}

/** Delete markers come last, so that an older version never becomes the current one. */
async function listVersions(
  client: S3Client,
  { Bucket, Key }: Target,
): Promise<{ ids: string[]; hasMore: boolean }> {
  const command = new ListObjectVersionsCommand({ Bucket, Prefix: Key, MaxKeys: PAGE });
  const page = await withTimeout(RESPONSE_SECONDS, (limit) => client.send(command, limit));
  const entries = [...(page.Versions ?? []), ...(page.DeleteMarkers ?? [])];
  // Longer keys share the prefix, and are listed after this one.
  const ids = entries.filter((entry) => entry.Key === Key).map(({ VersionId }) => VersionId ?? 'null');
  return { ids, hasMore: page.IsTruncated === true && ids.length > 0 && ids.length === entries.length };
}

export async function deleteVersions(client: S3Client, target: Target): Promise<void> {
  const deleted = new Set<string>();
  for (;;) {
    const { ids, hasMore } = await listVersions(client, target).catch(versionFault);
    if (ids.some((id) => deleted.has(id)))
      throw versionsKept('S3: a deleted version is still listed', undefined);
    for (const VersionId of ids) {
      const command = new DeleteObjectCommand({ ...target, VersionId });
      await withTimeout(RESPONSE_SECONDS, (limit) => client.send(command, limit)).catch(
        (error) => ['NoSuchKey', 'NoSuchVersion'].includes(s3Reason(error)) || versionFault(error),
      );
      deleted.add(VersionId);
    }
    if (!hasMore) return;
  }
}

/** False also if the key may not list versions, which a bucket without versioning does not require. */
export function hasVersions(client: S3Client, target: Target): Promise<boolean> {
  return listVersions(client, target).then(
    ({ ids }) => ids.length > 0,
    (error) => (REFUSALS.test(s3Reason(error)) ? false : s3Fault(error)),
  );
}
