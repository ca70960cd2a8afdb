import { MiB } from '../../shared/lib/bytes.ts';
import { splitName } from '../../shared/lib/names.ts';
import { listVariants } from '../_core/blobs/index.ts';
import { AppError } from '../_core/errors.ts';
import { FULL, RECIPES } from '../_core/images/index.ts';
import type { Recipe } from '../_core/images/recipes.ts';
import type { Transform } from '../_core/images/schemas.ts';
import type { Core } from '../_core/index.ts';
import type { Content, Opened, ServedFile } from './content.ts';
import { Downloads, type SaveDownloads } from './downloads.ts';
import { FAVICON_FILES, FAVICON_ZIP, FaviconSet } from './favicons.ts';
import { HotFiles } from './hot.ts';
import { namesVersion, type PathLocation, parsePathUrl, pathAddress } from './path-urls.ts';
import {
  type Deliverable,
  findByUrlKey,
  findPublicByPath,
  findTrashedByUrlKey,
  findVersionByUrlKey,
} from './repository.ts';
import { parseTransform } from './transforms/parameters.ts';
import { PRESET_FILE_NAME } from './transforms/preset-keys.ts';
import { Transforms } from './transforms/service.ts';
import { type TransformRequest, toTransformSource } from './transforms/spec.ts';
import { checkUnsigned } from './transforms/unsigned.ts';
import { parseTrashFileName } from './trash-urls.ts';
import {
  FILE_PATH,
  type FileAddress,
  type FileUrls,
  type Grant,
  renditionFileName,
  UNEDITED,
} from './urls.ts';
import { hasVector, VECTOR_FILE_NAME } from './vector.ts';

const LEND_FROM = 2 * MiB;

function notFound(): AppError {
  return new AppError(
    'not_found',
    'There is no file at this address. It may have been deleted or made private.',
  );
}

function parseFilePath(path: string): FileAddress {
  const [, urlKey, fileName] = FILE_PATH.exec(path) ?? [];
  if (!urlKey || !fileName) throw notFound();
  return { urlKey, fileName };
}

/** Returns the rendition that a URL's file name stands for, if the URL may read it. */
function findRendition(asset: Deliverable, fileName: string, isSigned: boolean): string {
  const { formerAddress: former } = asset;
  const isFormer = former?.urlKey === asset.urlKey && former.fileName === fileName;
  if (isFormer || fileName === renditionFileName('original', asset.mimeType)) {
    // An image's original may hold a GPS position, so it is not public, unless it was before a rebuild.
    if (asset.analysis?.rendition !== 'image' || isSigned || (isFormer && former.wasPublished))
      return 'original';
    throw notFound();
  }
  if (fileName === PRESET_FILE_NAME) return FULL.name;
  // An edit may have cut off something that the public should not see.
  if (fileName === renditionFileName(UNEDITED, 'image/webp') && isSigned) return UNEDITED;
  const recipe = RECIPES.find(({ name }) => fileName === renditionFileName(name, 'image/webp'));
  if (!recipe) throw notFound();
  return recipe.name;
}

/** The number in a name only keeps paths unique. Whoever downloads `invoice (347).pdf` expects `invoice.pdf`. */
function downloadName(asset: Deliverable, extension?: string): string {
  const name = asset.numberedFrom ?? asset.name;
  return extension ? `${splitName(name)[0]}.${extension}` : name;
}

/** Resolves a file URL to the file that it names, and checks that the URL may read it. */
export class Delivery {
  readonly downloads: Downloads;
  readonly hot: HotFiles;
  readonly transforms: Transforms;

  constructor(
    private readonly core: Pick<
      Core,
      'config' | 'database' | 'images' | 'journal' | 'keyring' | 'ledger' | 'log' | 'scanner'
    >,
    private readonly urls: FileUrls,
    saveDownloads: SaveDownloads,
  ) {
    this.downloads = new Downloads(core, saveDownloads);
    this.hot = new HotFiles(core.journal);
    this.transforms = new Transforms(core);
  }

  async open(path: string, query: URLSearchParams, accept: string): Promise<Opened> {
    const location = parsePathUrl(path);
    const address = {
      ...(location ? pathAddress(location) : parseFilePath(path)),
      transform: parseTransform(query),
    };
    const grant = this.urls.verify(address, query);
    const opened = await this.openGranted(address, location, grant, query, accept);
    return grant.saveAs ? { ...opened, file: { ...opened.file, name: grant.saveAs } } : opened;
  }

  private async openGranted(
    { urlKey, fileName, transform = {} }: FileAddress,
    location: PathLocation | undefined,
    { expires, coversTransform }: Grant,
    query: URLSearchParams,
    accept: string,
  ): Promise<Opened> {
    const db = this.core.database.queries;
    const asset = location
      ? await findPublicByPath(db, location)
      : await this.findByAddress({ urlKey, fileName, transform }, expires !== undefined);
    if (!asset || (!asset.isPublic && expires === undefined)) throw notFound();
    await this.core.scanner.requireClean(asset);
    const asked = { transform, accept, isLimitedToFull: !coversTransform && checkUnsigned(asset, transform) };
    if (location) {
      const rendition = asset.analysis?.rendition === 'image' ? FULL.name : 'original';
      const file = await this.rendered(asset, { ...asked, rendition, isCapped: false });
      return {
        file: { ...file, followsReplacements: asset.edit !== null || !namesVersion(query, asset.sha256) },
        expires,
      };
    }
    if (FAVICON_FILES.has(fileName) || fileName === FAVICON_ZIP) {
      const file = await this.favicon(asset, urlKey, fileName, expires);
      return { file: { ...file, lastModified: asset.updatedAt }, expires };
    }
    if (fileName === VECTOR_FILE_NAME && hasVector(asset) && asset.isPublic) {
      const file = await this.transforms.openVector(asset, transform);
      return { file: { ...file, name: downloadName(asset, 'svg') }, expires };
    }

    const rendition = findRendition(asset, parseTrashFileName(fileName) ?? fileName, expires !== undefined);
    if (rendition === UNEDITED) {
      const request = { ...asked, rendition: FULL.name, isCapped: false };
      return { file: await this.rendered({ ...asset, edit: null, focalPoint: null }, request), expires };
    }
    // A link to a private thumbnail must not open the larger picture.
    const isCapped = !asset.isPublic && !coversTransform && rendition !== FULL.name;
    return { file: await this.rendered(asset, { ...asked, rendition, isCapped }), expires };
  }

  /** For a route that has itself decided that the caller may read the asset. */
  async openAssetFile(asset: Deliverable, which: 'original' | 'published'): Promise<ServedFile> {
    await this.core.scanner.requireClean(asset);
    return this.stored(
      asset,
      which === 'published' && asset.analysis?.rendition === 'image' ? FULL.name : 'original',
    );
  }

  /** Like `openAssetFile`, for one of the WebP sizes of the asset's picture or preview. */
  async openVariant(asset: Deliverable, size: Recipe['name']): Promise<ServedFile> {
    await this.core.scanner.requireClean(asset);
    return this.stored(asset, size);
  }

  /** Like `openAssetFile`, but through a parsed transform, which may name a preset. */
  async openTransformed(asset: Deliverable, transform: Transform): Promise<ServedFile> {
    await this.core.scanner.requireClean(asset);
    return this.transformed(asset, { transform, rendition: FULL.name, isCapped: false, accept: '' });
  }

  sweep(): Promise<void> {
    this.hot.sweep();
    return this.transforms.sweep();
  }

  private async findByAddress(address: FileAddress, isSigned: boolean): Promise<Deliverable | undefined> {
    const db = this.core.database.queries;
    if (parseTrashFileName(address.fileName)) return findTrashedByUrlKey(db, address.urlKey);
    for (const urlKey of this.urls.possibleKeys(address)) {
      const asset =
        (await findByUrlKey(db, urlKey)) ?? (isSigned ? await findVersionByUrlKey(db, urlKey) : undefined);
      if (asset) return asset;
    }
    return undefined;
  }

  private rendered(asset: Deliverable, request: TransformRequest): Promise<ServedFile> {
    const isPlain = Object.keys(request.transform).length === 0;
    return isPlain ? this.stored(asset, request.rendition) : this.transformed(asset, request);
  }

  private async stored(asset: Deliverable, rendition: string): Promise<ServedFile> {
    // Showing a thumbnail does not count as a download.
    const onDownload = ['original', FULL.name].includes(rendition)
      ? () => this.downloads.count(asset.id)
      : undefined;
    if (rendition === 'original')
      return {
        name: downloadName(asset),
        mimeType: asset.mimeType,
        charset: asset.charset,
        lastModified: asset.updatedAt,
        onDownload,
        ...this.openBlob(asset),
      };
    const variants = await listVariants(this.core.database.queries, [asset.blobId]);
    const variant = variants.find(({ recipe }) => recipe === rendition);
    if (!variant) throw notFound();
    return {
      name: downloadName(asset, 'webp'),
      mimeType: 'image/webp',
      lastModified: asset.updatedAt,
      onDownload,
      ...(asset.edit ? await this.transforms.openEdited(asset, rendition) : this.openBlob(variant)),
    };
  }

  private async transformed(asset: Deliverable, request: TransformRequest): Promise<ServedFile> {
    const { extension, ...file } = await this.transforms.open(asset, request);
    return { ...file, name: downloadName(asset, extension) };
  }

  private favicon(
    asset: Deliverable,
    urlKey: string,
    name: string,
    expires: number | undefined,
  ): Promise<ServedFile> {
    const subject = toTransformSource(asset);
    if (!subject) throw notFound();
    const buildUrl = (fileName: string): string =>
      expires ? this.urls.signed({ urlKey, fileName }, expires).url : this.urls.public({ urlKey, fileName });
    return new FaviconSet(this.transforms, subject, buildUrl).file(name);
  }

  private openBlob(blob: { blobId: string; size: number; sha256: string }): Content {
    const { ledger } = this.core;
    const { blobId, size } = blob;
    const mayRedirect = ledger.stores.all.some(
      ({ config }) => config.redirectFrom && size >= config.redirectFrom,
    );
    return {
      size,
      version: blob.sha256,
      sha256: blob.sha256,
      onRead: () => ledger.reads.note(blobId),
      read: (range) => ledger.read(blobId, range),
      lend: size >= LEND_FROM ? (range) => ledger.read(blobId, range, { lent: true }) : undefined,
      presign: mayRedirect ? (grant) => ledger.presignGet(blobId, grant) : undefined,
    };
  }
}
