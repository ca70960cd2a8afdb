import { extension } from 'mime-types';
import { firstRefused, firstRestricted, UNSIGNED_QUALITY } from '../../shared/api/transforms.ts';
import { type Actor, capExpiry } from '../_core/auth/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import type { Transform } from '../_core/images/schemas.ts';
import type { Core } from '../_core/index.ts';
import {
  createSigner,
  expiringQuery,
  invalidSignature,
  type Signer,
  signerWithKeys,
  verifyExpiringQuery,
} from '../_core/signing/signer.ts';
import type { SignedUrl } from './schemas.ts';
import { transformQuery } from './transforms/parameters.ts';
import { decryptUrlKey, encryptUrlKey, PRESET_FILE_NAME } from './transforms/preset-keys.ts';

/** One of an asset's files. */
export interface FileAddress {
  urlKey: string;
  fileName: string;
  /** As `parseTransform` gives it. */
  transform?: Transform;
  /** The name under which a browser saves the file. It counts only where a signature covers it. */
  saveAs?: string;
}

/** What a URL's signature allows. */
export interface Grant {
  /** Set only for an expiring signature, which also opens a private file. */
  expires?: number;
  coversTransform: boolean;
  /** The signed name for the download. */
  saveAs?: string;
}

/** The part of a file URL after LOCAL_STORAGE_URL: the asset's URL key and a file name. */
export const FILE_PATH = /^([\w-]{22})\/([\w-]+\.[\w-]+)$/;

/** The rendition that serves an edited image's full size without the edit. */
export const UNEDITED = 'unedited';

const MIN_LIFETIME_MS = 15 * 60_000;
/** Within one such window a private URL stays the same, so that browsers can cache it. */
const WINDOW_MS = 15 * 60_000;

/** `rendition` is a recipe's name, or `original`. The extension is for CDNs, many of which cache by it. */
export function renditionFileName(rendition: string, mimeType: string): string {
  return `${rendition}.${extension(mimeType) || 'bin'}`;
}

/** The part of a URL that a signature covers. */
function textToSign({ urlKey, fileName, transform = {}, saveAs }: FileAddress): string {
  const name = saveAs && new URLSearchParams({ filename: saveAs });
  const query = [transformQuery(transform), name].filter(Boolean).join('&');
  return `${urlKey}/${fileName}${query && `?${query}`}`;
}

function withQuery(url: string, query: string): string {
  return `${url}${url.includes('?') ? '&' : '?'}${query}`;
}

function defaultExpiry(): number {
  return Math.ceil((Date.now() + MIN_LIFETIME_MS + 1000) / WINDOW_MS) * WINDOW_MS;
}

/** How every public URL begins. */
export function publicFilesUrl({ files, appUrl }: Pick<Core['config'], 'files' | 'appUrl'>): string {
  return (files.cdnUrl || (files.origin ?? appUrl)) + files.path;
}

export type UrlBuilder = Pick<FileUrls, 'public' | 'signed'>;

/** Makes and checks file URLs. They are computed from the settings each time, and never stored. */
export class FileUrls {
  private readonly signer: Signer;
  private readonly transformSigner: Signer;
  private readonly presetSecrets: Buffer[];
  private readonly privateBase: string;
  private readonly publicBase: string;

  constructor({
    config: { files, appUrl },
    secret,
    formerSecrets,
    transformKeys,
  }: Pick<Core, 'config' | 'secret' | 'formerSecrets' | 'transformKeys'>) {
    this.signer = createSigner(secret, 'file-url', formerSecrets);
    this.transformSigner = signerWithKeys(transformKeys);
    this.presetSecrets = transformKeys;
    this.privateBase = (files.origin ?? appUrl) + files.path;
    this.publicBase = publicFilesUrl({ files, appUrl });
  }

  /** Works for as long as the asset is public. A transform that needs signing gets a signature that never expires. */
  public(address: FileAddress): string {
    const subject = textToSign(this.hideKey(address));
    const url = `${this.publicBase}/${subject}`;
    return address.saveAs || firstRestricted(address.transform ?? {})
      ? withQuery(url, `signature=${this.transformSigner.sign(subject)}`)
      : url;
  }

  /** `expires` is a time in milliseconds. */
  signed(address: FileAddress, expires = defaultExpiry()): SignedUrl {
    const subject = textToSign(this.hideKey(address));
    return {
      url: withQuery(`${this.privateBase}/${subject}`, expiringQuery(this.signer, subject, expires)),
      expiresAt: new Date(expires).toISOString(),
    };
  }

  /** Builds the URLs that are shown to `actor`. Those for an end user expire with the token at the latest. */
  for(actor: Actor): UrlBuilder {
    return {
      public: (address) => this.public(address),
      signed: (address, expires = defaultExpiry()) => this.signed(address, capExpiry(actor, expires)),
    };
  }

  /** The URL keys that a requested address may stand for. A preset link has one for each secret that may have made it. */
  possibleKeys({ urlKey, fileName, transform: { preset } = {} }: FileAddress): string[] {
    if (fileName !== PRESET_FILE_NAME) return [urlKey];
    return preset ? this.presetSecrets.map((secret) => decryptUrlKey(secret, preset, urlKey)) : [];
  }

  private hideKey(address: FileAddress): FileAddress {
    const preset = address.transform?.preset;
    if (address.fileName !== PRESET_FILE_NAME || !preset) return address;
    const urlKey = encryptUrlKey(this.presetSecrets[0] as Buffer, preset, address.urlKey);
    return { ...address, urlKey };
  }

  /** Throws on a bad signature, and on a transform that needs one and has none. */
  verify(address: FileAddress, query: URLSearchParams): Grant {
    const saveAs = query.has('signature') && query.get('filename');
    try {
      if (saveAs) return { ...this.verifySignature({ ...address, saveAs }, query), saveAs };
    } catch (error) {
      // A name that was added to a link after it was signed is ignored, like any unknown parameter.
      if (!hasCode(error, 'invalid_signature')) throw error;
    }
    return this.verifySignature(address, query);
  }

  private verifySignature(address: FileAddress, query: URLSearchParams): Grant {
    const signature = query.get('signature');
    const restricted = firstRefused(address.transform ?? {});
    if (signature === null) {
      if (!restricted) return { coversTransform: false };
      const message = `"${restricted}" needs a signed URL. Without one, an image takes "preset", "format", "q" of ${UNSIGNED_QUALITY}, and "w" from a fixed ladder.`;
      throw new AppError('signature_required', message, { details: { field: restricted } });
    }
    if (!query.has('expires')) {
      if (!this.transformSigner.verify(textToSign(address), signature)) throw invalidSignature();
      return { coversTransform: true };
    }
    try {
      return { expires: verifyExpiringQuery(this.signer, textToSign(address), query), coversTransform: true };
    } catch (error) {
      // A client may add the unrestricted parameters (`w`, `q`, `format` and `preset`) to a private URL after it was signed.
      if (restricted || !hasCode(error, 'invalid_signature')) throw error;
      return {
        expires: verifyExpiringQuery(this.signer, textToSign({ ...address, transform: {} }), query),
        coversTransform: false,
      };
    }
  }
}
