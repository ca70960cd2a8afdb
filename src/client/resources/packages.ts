import type { Page } from '../../shared/api/page.ts';
import type {
  Asset,
  DocumentChoice,
  DocumentPackage,
  PackageDocument,
  PackageSummary,
  Requirement,
} from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { encodePath, type PageQuery } from '../paths.ts';
import { isChoice, uploadForRecord } from '../upload/for-record.ts';
import type { UploadSource } from '../upload/source.ts';
import type { UploadSettings } from '../upload/start.ts';

/** Document packages: lists of required documents, and the files that meet them. */
export class Packages {
  constructor(private readonly api: Connection) {}

  list(query: PageQuery = {}): Promise<Page<PackageSummary>> {
    return this.api.call('GET', `/api/packages${toQueryString(query)}`);
  }

  get(id: string): Promise<DocumentPackage> {
    return this.api.call('GET', encodePath`/api/packages/${id}`);
  }

  create(fields: { name: string; requirements?: (string | { name: string })[] }): Promise<DocumentPackage> {
    return this.api.call('POST', '/api/packages', fields);
  }

  update(id: string, changes: { name: string }): Promise<DocumentPackage> {
    return this.api.call('PATCH', encodePath`/api/packages/${id}`, changes);
  }

  delete(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/packages/${id}`);
  }

  addRequirement(id: string, fields: { name: string }): Promise<Requirement> {
    return this.api.call('POST', encodePath`/api/packages/${id}/requirements`, fields);
  }

  updateRequirement(id: string, requirementId: string, changes: { name: string }): Promise<Requirement> {
    return this.api.call('PATCH', encodePath`/api/packages/${id}/requirements/${requirementId}`, changes);
  }

  removeRequirement(id: string, requirementId: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/packages/${id}/requirements/${requirementId}`);
  }

  updateDocument(
    id: string,
    documentId: string,
    changes: { requirementId: string | null },
  ): Promise<PackageDocument> {
    return this.api.call('PATCH', encodePath`/api/packages/${id}/documents/${documentId}`, changes);
  }

  removeDocument(id: string, documentId: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/packages/${id}/documents/${documentId}`);
  }

  /** Stores a ZIP of the package as a new file. */
  archive(id: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/packages/${id}/archives`);
  }

  /** Takes a stored file as `{ assetId }`, or anything that `upload` takes, with its settings. */
  async addDocument(
    id: string,
    document: DocumentChoice | UploadSource,
    { requirementId, ...settings }: UploadSettings & Pick<DocumentChoice, 'requirementId'> = {},
  ): Promise<PackageDocument> {
    const choice = isChoice<DocumentChoice>(document)
      ? document
      : { assetId: await uploadForRecord(this.api, document, { path: 'packages/', ...settings }) };
    return this.api.call('POST', encodePath`/api/packages/${id}/documents`, { requirementId, ...choice });
  }
}
