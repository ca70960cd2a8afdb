import { extension } from 'mime-types';
import type { SignedUrl } from '../../client/types.ts';
import type { Config } from '../_core/config/index.ts';
import { createSigner, expiringQuery, type Signer, verifyExpiringQuery } from '../_core/signer.ts';

/** One of an asset's files: a recipe's name, or `original`. */
export interface FileAddress {
  urlKey: string;
  rendition: string;
  mimeType: string;
}

const LEAST_LIFETIME_MS = 15 * 60_000;
/** Within one such window a private URL stays the same, so that browsers can cache it. */
const WINDOW_MS = 15 * 60_000;

/** The extension is there for CDNs, many of which choose what to cache by it. */
export function fileNameOf({ rendition, mimeType }: Omit<FileAddress, 'urlKey'>): string {
  return `${rendition}.${extension(mimeType) || 'bin'}`;
}

/** Makes and checks file URLs. They are computed from the settings each time, and never stored. */
export class FileUrls {
  private readonly signer: Signer;
  private readonly privateBase: string;
  private readonly publicBase: string;

  constructor({ files, appUrl }: Config, secret: string) {
    this.signer = createSigner(secret, 'file-url');
    this.privateBase = (files.origin ?? appUrl) + files.path;
    this.publicBase = files.cdnUrl ? files.cdnUrl + files.path : this.privateBase;
  }

  public(address: FileAddress): string {
    return `${this.publicBase}/${address.urlKey}/${fileNameOf(address)}`;
  }

  signed(address: FileAddress, options: { expires?: number; download?: boolean } = {}): SignedUrl {
    const expires =
      options.expires === undefined
        ? Math.ceil((Date.now() + LEAST_LIFETIME_MS + 1000) / WINDOW_MS) * WINDOW_MS
        : Date.now() + options.expires * 1000;
    const path = `${address.urlKey}/${fileNameOf(address)}`;
    const query = `${options.download ? 'download=1&' : ''}${expiringQuery(this.signer, path, expires)}`;
    return { url: `${this.privateBase}/${path}?${query}`, expiresAt: new Date(expires).toISOString() };
  }

  /** The seconds that a signed URL has left, or nothing for an unsigned one. Throws on a bad one. */
  verify(path: string, query: URLSearchParams): number | undefined {
    return query.has('signature') ? verifyExpiringQuery(this.signer, path, query) : undefined;
  }
}
