import { isPublic } from '../assets/index.ts';
import { wholeSeconds } from './conditions.ts';
import type { Details, ListedRow, ObjectRecord } from './repository.ts';
import type { ListedObject, ObjectInfo } from './types.ts';

/** For content whose MD5 is not known. Clients take an ETag with a hyphen for a multipart upload's, and not for an MD5. */
function substituteEtag(sha256: string): string {
  return `${sha256.slice(0, 32)}-1`;
}

export function presentListed(row: Omit<ListedRow, 'key'>, key: string): ListedObject {
  return {
    key,
    size: row.size,
    etag: row.etag ?? substituteEtag(row.sha256),
    lastModified: wholeSeconds(row.modifiedAt ?? row.updatedAt),
    checksum: row.checksum,
    owner: { id: row.ownerId, name: row.ownerName },
  };
}

/** What is stored with the object, or what stands in for that if it came by another upload method. */
export function currentDetails(record: ObjectRecord): Details {
  const { etag, lastModified, checksum } = presentListed(record, '');
  return {
    etag,
    checksum,
    modifiedAt: lastModified,
    headers: record.headers ?? {},
    metadata: record.metadata ?? {},
    tags: record.objectTags ?? [],
    parts: record.parts,
  };
}

export function presentObject(record: ObjectRecord, key: string): ObjectInfo {
  const { headers, metadata, tags, parts } = currentDetails(record);
  const detected = record.charset ? `${record.mimeType}; charset=${record.charset}` : record.mimeType;
  return {
    ...presentListed(record, key),
    headers: { 'content-type': detected, ...headers },
    metadata,
    tags,
    parts,
    isPublic: isPublic(record),
  };
}
