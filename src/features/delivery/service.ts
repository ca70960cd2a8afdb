import { listVariants } from '../_core/blobs/index.ts';
import { FULL } from '../_core/images/index.ts';
import type { Recipe } from '../_core/images/recipes.ts';
import type { Transform } from '../_core/images/schemas.ts';
import type { Core } from '../_core/index.ts';
import { BlobContent } from './blob-content.ts';
import { FileCache, type Lookup } from './cache/index.ts';
import type { ServedFile } from './content.ts';
import { Downloads, type SaveDownloads } from './downloads.ts';
import { FAVICON_FILES, FAVICON_MANIFEST, FAVICON_ZIP, FaviconSet } from './favicons.ts';
import { fileNotFound, type ParsedUrl, UrlParser } from './parsed-urls.ts';
import { downloadName, findRendition } from './renditions.ts';
import {
  type Deliverable,
  existingBlobs,
  findByUrlKey,
  findPublicByPath,
  findTrashedByUrlKey,
  findVersionByUrlKey,
} from './repository.ts';
import { Transforms } from './transforms/service.ts';
import { type TransformRequest, toTransformSource } from './transforms/spec.ts';
import { checkUnsigned } from './transforms/unsigned.ts';
import { parseTrashFileName } from './trash-urls.ts';
import { type FileAddress, type FileUrls, UNEDITED } from './urls.ts';
import { hasVector, VECTOR_FILE_NAME } from './vector.ts';

/** Resolves a file URL to the file that it names, and checks that the URL may read it. */
export class Delivery {
  readonly downloads: Downloads;
  readonly parser: UrlParser;
  readonly cache: FileCache;
  readonly transforms: Transforms;
  private readonly blobs: BlobContent;

  constructor(
    private readonly core: Pick<
      Core,
      'config' | 'database' | 'images' | 'keyring' | 'ledger' | 'log' | 'scanner'
    >,
    private readonly urls: FileUrls,
    saveDownloads: SaveDownloads,
  ) {
    this.downloads = new Downloads(core, saveDownloads);
    this.parser = new UrlParser(urls);
    this.cache = new FileCache(core, (lookup) => this.countCachedRead(lookup));
    this.blobs = new BlobContent(core);
    this.transforms = new Transforms(core);
  }

  /**
   * The result is cached under the URL's key. So it must depend on nothing in the URL that the key lacks, and on
   * no row but those of `dependsOn`, their versions, variants and copies, and the organisation's buckets and presets.
   */
  async open(url: ParsedUrl, accept: string): Promise<ServedFile> {
    const isSigned = url.expires !== undefined;
    const asset = url.location
      ? await findPublicByPath(this.core.database.queries, url.location)
      : await this.findByAddress(url, isSigned);
    if (!asset || (!asset.isPublic && !isSigned)) throw fileNotFound();
    await this.core.scanner.requireClean(asset);
    const file = await this.openAt(url, asset, accept);
    file.name = url.saveAs ?? file.name;
    const ids = [asset.id, asset.organisationId, asset.blobId, file.blobId ?? asset.blobId];
    // The URLs inside a signed manifest expire together with its own.
    if (!(isSigned && url.fileName === FAVICON_MANIFEST))
      file.dependsOn = [...new Set(ids.concat(file.dependsOn ?? []))];
    return file;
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

  async sweep(): Promise<void> {
    const existing = (ids: string[]): Promise<Set<string>> => existingBlobs(this.core.database.queries, ids);
    await this.cache.sweep();
    await this.transforms.cache.sweep(existing);
    await this.blobs.storeCache.sweep(existing);
    await this.core.database.invalidations.deleteOldRows();
  }

  private countCachedRead({ countsFor, blobId, path, isInStoreCache }: Lookup): void {
    if (countsFor) this.downloads.count(countsFor);
    if (blobId) this.core.ledger.reads.note(blobId);
    if (blobId && isInStoreCache) this.blobs.storeCache.touch(blobId);
    if (!blobId && path) this.transforms.cache.touchPath(path);
  }

  private async openAt(url: ParsedUrl, asset: Deliverable, accept: string): Promise<ServedFile> {
    const { urlKey, fileName, transform, expires, coversTransform } = url;
    const asked = { transform, accept, isLimitedToFull: !coversTransform && checkUnsigned(asset, transform) };
    if (url.location) {
      const rendition = asset.analysis?.rendition === 'image' ? FULL.name : 'original';
      const file = await this.rendered(asset, { ...asked, rendition, isCapped: false });
      return { ...file, followsReplacements: true, pinnedBy: asset.edit ? undefined : asset.sha256 };
    }
    if (FAVICON_FILES.has(fileName) || fileName === FAVICON_ZIP)
      return { ...(await this.favicon(asset, urlKey, fileName, expires)), lastModified: asset.updatedAt };
    if (fileName === VECTOR_FILE_NAME && hasVector(asset) && asset.isPublic)
      return { ...(await this.transforms.openVector(asset, transform)), name: downloadName(asset, 'svg') };

    const rendition = findRendition(asset, parseTrashFileName(fileName) ?? fileName, expires !== undefined);
    if (rendition === UNEDITED) {
      const request = { ...asked, rendition: FULL.name, isCapped: false };
      return this.rendered({ ...asset, edit: null, focalPoint: null }, request);
    }
    // A link to a private thumbnail must not open the larger picture.
    const isCapped = !asset.isPublic && !coversTransform && rendition !== FULL.name;
    return this.rendered(asset, { ...asked, rendition, isCapped });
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
    const countsFor = rendition === 'original' || rendition === FULL.name ? asset.id : undefined;
    const onDownload = countsFor ? () => this.downloads.count(countsFor) : undefined;
    if (rendition === 'original')
      return {
        name: downloadName(asset),
        mimeType: asset.mimeType,
        charset: asset.charset,
        lastModified: asset.updatedAt,
        countsFor,
        onDownload,
        ...this.blobs.open(asset),
      };
    const variants = await listVariants(this.core.database.queries, [asset.blobId]);
    const variant = variants.find(({ recipe }) => recipe === rendition);
    if (!variant) throw fileNotFound();
    return {
      name: downloadName(asset, 'webp'),
      mimeType: 'image/webp',
      lastModified: asset.updatedAt,
      countsFor,
      onDownload,
      ...(asset.edit ? await this.transforms.openEdited(asset, rendition) : this.blobs.open(variant)),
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
    if (!subject) throw fileNotFound();
    const buildUrl = (fileName: string): string =>
      expires ? this.urls.signed({ urlKey, fileName }, expires).url : this.urls.public({ urlKey, fileName });
    return new FaviconSet(this.transforms, subject, buildUrl).file(name);
  }
}
