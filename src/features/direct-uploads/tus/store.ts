import type { Readable } from 'node:stream';
import { DataStore, Metadata, Upload } from '@tus/server';
import type { Actor } from '../../_core/auth/index.ts';
import type { Preconditions } from '../../_core/input/preconditions.ts';
import { freeable, withoutMerging } from '../../_core/memory/chunks.ts';
import { parseOptions } from '../../uploads/index.ts';
import { LIFETIME_MS } from '../rules.ts';
import type { DirectUploads } from '../service.ts';

/** The data store for `@tus/server`. Each instance serves one caller, and reaches only that caller's uploads. */
export class TusStore extends DataStore {
  override extensions = [
    'creation',
    'creation-with-upload',
    'termination',
    'expiration',
    'creation-defer-length',
  ];

  /** `query` holds upload options that the metadata does not. */
  constructor(
    private readonly direct: DirectUploads,
    private readonly caller: () => Actor,
    private readonly query: Map<string, string>,
    private readonly preconditions: Preconditions | undefined,
    private readonly bodyLength: number | undefined,
  ) {
    super();
  }

  override async create(upload: Upload): Promise<Upload> {
    const given = Object.entries(upload.metadata ?? {}).map(([name, value]): [string, string] => [
      name,
      value ?? '',
    ]);
    const fields = new Map([...this.query, ...given]);
    const options = parseOptions(fields);
    await this.direct.begin(this.caller(), {
      kind: 'tus',
      id: upload.id,
      filename: fields.get('filename') || fields.get('name') || '',
      size: upload.size ?? 0,
      isSizeDeferred: upload.sizeIsDeferred,
      sha256: options.sha256,
      options: { ...options, preconditions: this.preconditions },
      tusMetadata: upload.metadata && Metadata.stringify(upload.metadata),
    });
    return upload;
  }

  override async getUpload(id: string): Promise<Upload> {
    const { size, isSizeDeferred, received, tusMetadata, expiresAt } = await this.direct.find(
      this.caller(),
      id,
      'tus',
    );
    return new Upload({
      id,
      size: isSizeDeferred ? undefined : size,
      offset: received,
      metadata: tusMetadata ? Metadata.parse(tusMetadata) : undefined,
      creation_date: new Date(expiresAt.getTime() - LIFETIME_MS).toISOString(),
    });
  }

  override write(stream: Readable, id: string, offset: number): Promise<number> {
    return this.direct.append(this.caller(), id, {
      offset,
      length: this.bodyLength,
      body: freeable(withoutMerging(stream)),
    });
  }

  override declareUploadLength(id: string, size: number): Promise<void> {
    return this.direct.declareSize(this.caller(), id, size);
  }

  override remove(id: string): Promise<void> {
    return this.direct.abort(this.caller(), id);
  }

  override getExpiration(): number {
    return LIFETIME_MS;
  }
}
