import { type Actor, capExpiry } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import { createSigner, expiringQuery, type Signer, verifyExpiringQuery } from '../_core/signing/signer.ts';
import { insertParts, lastPartNumber, listParts, lockUpload, type UploadRow } from './repository.ts';
import { partNumbers, requireOpen, sizeOfPart } from './rules.ts';
import type { PresignedParts, PresignedPut } from './schemas.ts';

const URL_SECONDS = 300;
/** A PUT that began while its URL was valid may still be running this long after. */
const SLOWEST_PUT_MS = 6 * 3600_000;

function writableUntil({ expiresAt }: UploadRow): Date {
  return new Date(expiresAt.getTime() + SLOWEST_PUT_MS);
}

/** The URLs to which a client sends parts: the store's presigned URLs if it has them, or else our own signed route. */
export class Grants {
  private readonly signer: Signer;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'ledger' | 'secret'>) {
    this.signer = createSigner(core.secret, 'upload-url');
  }

  /**
   * Whether the parts should go into a multipart upload at the store. Its URLs stop working once the parts
   * are joined, but a client that announced a hash may send a part to the same URL again after a mismatch.
   */
  canAssemble({ kind, size, partSize, sha256, options }: UploadRow): boolean {
    return kind === 'multipart' && size > partSize && !sha256 && !options.sha256;
  }

  /** Like `reserve`, for an upload that `canAssemble`. It waits on the store, so it runs in no transaction. */
  async reserveAssembly(upload: UploadRow): Promise<void> {
    const { id, organisationId, partSize } = upload;
    const { staging } = this.core.ledger;
    if (!(await staging.isDirect(organisationId))) return;
    const confirm = async (trx: Transaction): Promise<UploadRow> => requireOpen(await lockUpload(trx, id));
    const wanted = { id, organisationId, partSize, directUntil: writableUntil(upload), confirm };
    if (!(await staging.assemblies.open(wanted))) await this.reserveOnce(upload);
  }

  /** Puts every key that the client could write into the ledger, before it gets a URL. */
  async reserve(trx: Transaction, upload: UploadRow): Promise<void> {
    const { staging } = this.core.ledger;
    const { id: uploadId, organisationId } = upload;
    const count = partNumbers(upload).length;
    const locations = await staging.reserve(trx, organisationId, count, writableUntil(upload));
    await insertParts(
      trx,
      locations.map(({ id }, index) => ({
        organisationId,
        uploadId,
        number: index + 1,
        locationId: id,
        size: null,
      })),
    );
  }

  async issue(actor: Actor, upload: UploadRow, numbers: number[]): Promise<PresignedPut | PresignedParts> {
    // S3 counts from the whole second at which it was signed.
    const signedAt = Math.floor(Date.now() / 1000) * 1000;
    const expires = capExpiry(actor, signedAt + URL_SECONDS * 1000);
    const { staging } = this.core.ledger;
    const assembly = await staging.assemblies.find(upload.id);
    // After a completion that failed, parts that are sent again need keys of their own.
    if (assembly?.isDirect && assembly.isClosed) await this.reserveOnce(upload);
    const reserved = (await listParts(this.core.database.queries, upload.id)).filter(
      (part) => part.size === null,
    );
    const locations = new Map(reserved.map((part) => [part.number, part]));
    const signPartUrl = async (number: number): Promise<string> => {
      const location = locations.get(number);
      const contentType = upload.kind === 'single' ? upload.contentType : undefined;
      const grant = { size: sizeOfPart(upload, number), seconds: Math.max(1, (expires - signedAt) / 1000) };
      if (location) return staging.presignPut(location, { ...grant, contentType });
      if (assembly?.isDirect && !assembly.isClosed)
        return staging.assemblies.presignPart(assembly, number, grant);
      const path = `${upload.id}/parts/${number}`;
      return `${this.core.config.appUrl}/api/uploads/${path}?${expiringQuery(this.signer, path, expires)}`;
    };

    const common = { key: upload.id, expiresAt: new Date(expires).toISOString() };
    if (upload.kind === 'single')
      return {
        ...common,
        url: await signPartUrl(1),
        method: 'PUT',
        headers: { 'Content-Type': upload.contentType },
      };
    const parts: PresignedParts['parts'] = [];
    for (const number of numbers) parts.push({ number, url: await signPartUrl(number) });
    return { ...common, partSize: upload.partSize, parts };
  }

  verify(key: string, number: string, query: URLSearchParams): void {
    verifyExpiringQuery(this.signer, `${key}/parts/${number}`, query);
  }

  private reserveOnce(upload: UploadRow): Promise<void> {
    return this.core.database.transact(async (trx) => {
      requireOpen(await lockUpload(trx, upload.id));
      if ((await lastPartNumber(trx, upload.id)) === 0) await this.reserve(trx, upload);
    });
  }
}
