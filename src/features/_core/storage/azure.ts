import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import {
  BlobSASPermissions,
  ContainerClient,
  RestError,
  StorageSharedKeyCredential,
} from '@azure/storage-blob';
import { MiB } from '../../../shared/lib/bytes.ts';
import type { AzureConfig } from '../config/index.ts';
import { errorCode } from '../errors.ts';
import { partSizeFor, sendInParts, withTimeout } from './parts.ts';
import {
  type ByteRange,
  type ByteSource,
  type GetGrant,
  objectMissing,
  objectUnreadable,
  type Storage,
  type StoredObject,
  storageUnavailable,
} from './types.ts';

const RESPONSE_SECONDS = 15;
const COMMIT_SECONDS = 600;
const MAX_TRIES = 3;
const MAX_BLOCKS = 50_000;

function describeFailure(error: unknown): string {
  if (error instanceof Error && error.name === 'AbortError') return 'no answer in time';
  const named = error instanceof RestError ? error.response?.headers.get('x-ms-error-code') : undefined;
  return named ?? errorCode(error) ?? 'no answer';
}

function fault(error: unknown): never {
  throw storageUnavailable(`Azure: ${describeFailure(error)}`, error);
}

function nullIfAbsent(error: unknown): null {
  return describeFailure(error) === 'BlobNotFound' ? null : fault(error);
}

/** The SDK retries a request that fails, but not one whose XML response breaks off. */
async function retryBrokenResponse<T>(request: () => Promise<T>, triesLeft = MAX_TRIES): Promise<T> {
  return request().catch((error) => {
    if (triesLeft === 1 || errorCode(error) !== RestError.PARSE_ERROR) throw error;
    return retryBrokenResponse(request, triesLeft - 1);
  });
}

export class AzureStorage implements Storage {
  readonly origins: string[];
  /** Only the account's key can sign. A SAS cannot, and must never be handed out itself. */
  readonly presignGet: Storage['presignGet'];
  private readonly container: ContainerClient;
  private readonly blockSize: number;

  constructor({ connectionString, container }: AzureConfig, largestObject: number) {
    const retryOptions = { maxTries: MAX_TRIES, retryDelayInMs: 200 };
    this.container = new ContainerClient(connectionString, container, { retryOptions });
    this.origins = [new URL(this.container.url).origin];
    const canSign = this.container.credential instanceof StorageSharedKeyCredential;
    this.presignGet = canSign ? (key, grant) => this.signUrl(key, grant) : undefined;
    this.blockSize = partSizeFor(largestObject, MAX_BLOCKS, 4 * MiB);
  }

  async put(key: string, body: ByteSource): Promise<void> {
    const blob = this.container.getBlockBlobClient(key);
    const blocks: string[] = [];
    await sendInParts(body, this.blockSize, {
      whole: (bytes, limit) => blob.upload(bytes, bytes.length, limit).catch(fault),
      part(bytes, limit) {
        const id = btoa(randomUUID());
        blocks.push(id);
        return blob.stageBlock(id, bytes, bytes.length, limit).catch(fault);
      },
      finish: () => withTimeout(COMMIT_SECONDS, (limit) => blob.commitBlockList(blocks, limit)).catch(fault),
      abort: () => this.delete(key),
    });
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const count = range && range.end - range.start + 1;
    const found = await withTimeout(RESPONSE_SECONDS, (limit) =>
      this.container.getBlobClient(key).download(range?.start, count, { ...limit, maxRetryRequests: 0 }),
    ).catch((error) => {
      if (describeFailure(error) === 'InvalidRange') throw objectUnreadable('it is too short', error);
      return nullIfAbsent(error);
    });
    if (!found) throw objectMissing(key);
    return found.readableStreamBody as Readable;
  }

  async stat(key: string): Promise<StoredObject | null> {
    const found = await withTimeout(RESPONSE_SECONDS, (limit) =>
      this.container.getBlobClient(key).getProperties(limit),
    ).catch(nullIfAbsent);
    return found && { key, size: found.contentLength ?? 0 };
  }

  async delete(key: string): Promise<void> {
    const blob = this.container.getBlockBlobClient(key);
    await withTimeout(RESPONSE_SECONDS * 2, async (limit) => {
      // Azure has no call that drops uncommitted blocks, other than committing none of them.
      const blocks = await retryBrokenResponse(() => blob.getBlockList('uncommitted', limit)).catch(
        nullIfAbsent,
      );
      if (blocks?.uncommittedBlocks?.length) await blob.commitBlockList([], limit).catch(fault);
      await blob.delete({ ...limit, deleteSnapshots: 'include' }).catch(nullIfAbsent);
    });
  }

  async *list(prefix: string, after = ''): AsyncGenerator<StoredObject> {
    let continuationToken: string | undefined;
    do {
      const { value: page } = await withTimeout(RESPONSE_SECONDS, (limit) =>
        retryBrokenResponse(() =>
          this.container
            .listBlobsFlat({ ...limit, prefix })
            .byPage({ continuationToken, maxPageSize: 1000 })
            .next(),
        ),
      ).catch(fault);
      for (const { name, properties } of page.segment.blobItems)
        if (name > after) yield { key: name, size: properties.contentLength ?? 0 };
      continuationToken = page.continuationToken;
    } while (continuationToken);
  }

  async hasVersions(key: string): Promise<boolean> {
    const { done } = await withTimeout(RESPONSE_SECONDS, (limit) =>
      this.container.listBlobsFlat({ ...limit, prefix: key, includeVersions: true }).next(),
    ).catch((error) => {
      // An account that cannot have versioning refuses the parameter.
      if (error instanceof RestError && error.statusCode === 400) return { done: true };
      return fault(error);
    });
    return !done;
  }

  private signUrl(key: string, { seconds, contentType, contentDisposition }: GetGrant): Promise<string> {
    return this.container.getBlobClient(key).generateSasUrl({
      permissions: BlobSASPermissions.parse('r'),
      expiresOn: new Date(Date.now() + seconds * 1000),
      contentType,
      contentDisposition,
    });
  }
}
