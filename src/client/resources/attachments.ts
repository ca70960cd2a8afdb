import type { Asset, Tag, TaggedFiles, TagRules } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';
import { uploadForRecord } from '../upload/for-record.ts';
import type { UploadSource } from '../upload/source.ts';
import type { UploadSettings } from '../upload/start.ts';

/** A record of your own app, and one of its lists of files. */
export interface AttachmentAddress {
  objectType: string;
  objectId: string | number;
  tag: string;
}

function listPath({ objectType, objectId, tag }: AttachmentAddress): string {
  return encodePath`/api/attachments/${objectType}/${objectId}/${tag}`;
}

export class Attachments {
  constructor(private readonly api: Connection) {}

  list(address: AttachmentAddress): Promise<Asset[]> {
    return unwrapItems(this.api.call('GET', listPath(address)));
  }

  /** Each item is an asset's id, or anything that `upload` takes, which is uploaded with `settings`. */
  async append(
    address: AttachmentAddress,
    files: UploadSource[],
    settings: UploadSettings = {},
  ): Promise<Asset[]> {
    const assetIds = await this.toAssetIds(files, settings);
    return unwrapItems(this.api.call('POST', listPath(address), { assetIds }));
  }

  async replace(
    address: AttachmentAddress,
    files: UploadSource[],
    settings: UploadSettings = {},
  ): Promise<Asset[]> {
    const assetIds = await this.toAssetIds(files, settings);
    return unwrapItems(this.api.call('PUT', listPath(address), { assetIds }));
  }

  /** Without `assetIds`, all under the tag. */
  remove(address: AttachmentAddress, assetIds?: string[]): Promise<void> {
    return this.api.call('DELETE', listPath(address), assetIds && { assetIds });
  }

  /** For a record that is being deleted. */
  removeAll({ objectType, objectId }: Omit<AttachmentAddress, 'tag'>): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/attachments/${objectType}/${objectId}`);
  }

  /** All of a record's files, by tag. */
  listAll({ objectType, objectId }: Omit<AttachmentAddress, 'tag'>): Promise<TaggedFiles[]> {
    return unwrapItems(this.api.call('GET', encodePath`/api/attachments/${objectType}/${objectId}`));
  }

  tags(): Promise<Tag[]> {
    return unwrapItems(this.api.call('GET', '/api/attachment-tags'));
  }

  /** Adds a tag, or changes its rules. */
  saveTag(name: string, rules: Partial<TagRules> = {}): Promise<Tag> {
    return this.api.call('PUT', encodePath`/api/attachment-tags/${name}`, rules);
  }

  deleteTag(name: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/attachment-tags/${name}`);
  }

  private async toAssetIds(files: UploadSource[], settings: UploadSettings): Promise<string[]> {
    const assetIds: string[] = [];
    for (const file of files) {
      const isId = typeof file === 'string' && !/^https?:/i.test(file);
      assetIds.push(isId ? file : await uploadForRecord(this.api, file, settings));
    }
    return assetIds;
  }
}
