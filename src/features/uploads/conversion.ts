import { listVariants, type WriteBatch, type Written, type WrittenVariant } from '../_core/blobs/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { type Analysis, type Decoded, RECIPES } from '../_core/images/index.ts';
import type { Core } from '../_core/index.ts';
import { findBlob } from './repository.ts';

export interface Converted {
  analysis: Analysis;
  variants: WrittenVariant[];
}

export async function hasEveryVariant(db: Queries, blobId: string): Promise<boolean> {
  const variants = await listVariants(db, [blobId]);
  return RECIPES.every(({ name }) => variants.some(({ recipe }) => recipe === name));
}

/** Makes the WebP variants of a stored original. Concurrent uploads of the same content share one decode. */
export class Conversions {
  private readonly underWay = new Map<string, Promise<Decoded>>();

  constructor(private readonly core: Pick<Core, 'database' | 'images' | 'keyring' | 'ledger'>) {}

  /** Returns the stored analysis if the organisation already has this content and all its variants are intact. */
  async findExisting(organisationId: string, sha256: string): Promise<Analysis | undefined> {
    const db = this.core.database.queries;
    const blob = await findBlob(db, organisationId, sha256);
    if (!blob?.analysis || !(await hasEveryVariant(db, blob.id))) return undefined;
    const { ledger, keyring } = this.core;
    const variants = await listVariants(db, [blob.id]);
    if (
      !(await ledger.examine(
        organisationId,
        variants.map((variant) => variant.sha256),
      ))
    )
      return undefined;
    // The variants may have been stored before encryption was turned on.
    if (keyring.currentId) for (const variant of variants) await ledger.encrypt(variant);
    return blob.analysis;
  }

  async convert(
    batch: WriteBatch,
    organisationId: string,
    original: Written,
    mimeType: string,
  ): Promise<Converted> {
    const content = `${organisationId}:${original.sha256}`;
    const decoding =
      this.underWay.get(content) ??
      this.decode(original, mimeType).finally(() => this.underWay.delete(content));
    this.underWay.set(content, decoding);
    const { analysis, renditions } = await decoding;
    return { analysis, variants: await batch.writeAll(renditions) };
  }

  private decode(original: Written, mimeType: string): Promise<Decoded> {
    return this.core.images.normalise(() => this.core.ledger.localFile(original), mimeType);
  }
}
