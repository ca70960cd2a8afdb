import { splitName } from '../../shared/lib/names.ts';
import { variantsOf } from '../_core/blobs/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { ByteRange } from '../_core/storage/index.ts';
import { type Deliverable, findByUrlKey } from './repository.ts';
import { type FileUrls, fileNameOf } from './urls.ts';

export interface ServedFile {
  name: string;
  mimeType: string;
  charset: string | null;
  size: number;
  /** Changes whenever the bytes do. */
  version: string;
  read(range?: ByteRange): AsyncIterable<Uint8Array>;
}

const FILE_PATH = /^([\w-]{22})\/(([a-z]+)\.[\w-]+)$/;

function notFound(): AppError {
  return new AppError(
    'not_found',
    'not_found',
    'There is no file at this address. It may have been deleted or made private.',
  );
}

/** Decides what a file URL gives, and to whom. */
export class Delivery {
  constructor(
    private readonly core: Core,
    private readonly urls: FileUrls,
  ) {}

  /** `secondsLeft` is set when a signature, rather than being public, is what opens the file. */
  async open(
    path: string,
    query: URLSearchParams,
  ): Promise<{ file: ServedFile; secondsLeft: number | undefined }> {
    const [, urlKey, fileName, rendition] = FILE_PATH.exec(path) ?? [];
    if (!urlKey || !rendition) throw notFound();
    const secondsLeft = this.urls.verify(path, query);
    const asset = await findByUrlKey(this.core.database.queries, urlKey);
    if (!asset) throw notFound();
    // An image's original may hold a GPS position, so it is never public.
    const isPublic = asset.isPublic && !(rendition === 'original' && asset.analysis?.rendition === 'image');
    if (!isPublic && secondsLeft === undefined) throw notFound();

    const file = await this.fileOf(asset, rendition);
    if (fileName !== fileNameOf({ rendition, mimeType: file.mimeType })) throw notFound();
    return { file, secondsLeft };
  }

  private async fileOf(asset: Deliverable, rendition: string): Promise<ServedFile> {
    // A number only keeps paths apart: whoever downloads `invoice (347).pdf` expects `invoice.pdf`.
    const name = asset.numberedFrom ?? asset.name;
    if (rendition === 'original')
      return { name, mimeType: asset.mimeType, charset: asset.charset, ...this.bytesOf(asset) };
    const variants = await variantsOf(this.core.database.queries, [asset.blobId]);
    const variant = variants.find(({ recipe }) => recipe === rendition);
    if (!variant) throw notFound();
    return {
      name: `${splitName(name)[0]}.webp`,
      mimeType: 'image/webp',
      charset: null,
      ...this.bytesOf(variant),
    };
  }

  private bytesOf(blob: {
    blobId: string;
    size: number;
    sha256: string;
  }): Pick<ServedFile, 'size' | 'version' | 'read'> {
    return {
      size: blob.size,
      version: blob.sha256,
      read: (range) => this.core.ledger.read(blob.blobId, range),
    };
  }
}
