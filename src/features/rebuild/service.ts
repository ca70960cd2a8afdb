import { KiB } from '../../shared/lib/bytes.ts';
import { fileExtension } from '../../shared/lib/names.ts';
import { deleteVariants, keepVariants, lockBlob, saveAnalysis } from '../_core/blobs/index.ts';
import { errorMessage } from '../_core/errors.ts';
import { ANALYSIS_VERSION, type Decoded, FULL, fitWithin } from '../_core/images/index.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRecord, adoptAnalysis, listAssetsWithBlob, refreshEdit } from '../assets/index.ts';
import type { Delivery } from '../delivery/index.ts';
import { type FileType, TypeDetector } from '../uploads/index.ts';
import { countAssets, listAssets } from './repository.ts';

export interface RebuildReport {
  total: number;
  checked: number;
  /** In a dry run, the files that would be rebuilt. Files with the same content count once. */
  rebuilt: number;
  /** The files of which no picture can be made, and that now have a warning which says why. */
  unreadable: number;
  failed: number;
}

export interface RebuildOptions {
  dryRun: boolean;
  onProgress(report: RebuildReport): void;
  /** Called for each outdated file. `problem` says why it was left as it is. */
  onFile(asset: AssetRecord, problem?: string): void;
}

const PAGE_SIZE = 200;
const DETECTION_BYTES = 64 * KiB;
/** The types that an earlier release may have given to a file which has a picture. */
const MAY_HAVE_PICTURE = /^(image\/|video\/|application\/(octet-stream|pdf|postscript|xml)$|text\/xml$)/;

/**
 * A file whose `url` serves a WebP goes on doing so, even if an upload would now get only previews, as a
 * RAW file that was taken for a TIFF would. Otherwise its original, with any GPS position, would become public.
 */
function keepPublishing({ analysis: before }: AssetRecord, decoded: Decoded): Decoded {
  const { analysis } = decoded;
  if (before?.rendition !== 'image' || analysis.rendition !== 'preview' || !analysis.size) return decoded;
  const metadata = { ...analysis.metadata, ...fitWithin(analysis.size, FULL.longestSide), format: 'webp' };
  return { ...decoded, analysis: { ...analysis, rendition: 'image', metadata } };
}

/**
 * Decodes again the files whose pictures are from an earlier release, or that have none. Each file is
 * committed alone with the current analysis version, so an interrupted run continues where it stopped.
 */
export class Rebuild {
  constructor(
    private readonly core: Pick<Core, 'database' | 'images' | 'ledger' | 'scanner'>,
    private readonly delivery: Delivery,
  ) {}

  async run({ dryRun, onProgress, onFile }: RebuildOptions): Promise<RebuildReport> {
    const db = this.core.database.queries;
    const report = { total: await countAssets(db), checked: 0, rebuilt: 0, unreadable: 0, failed: 0 };
    const seenBlobs = new Set<string>();
    for (
      let page = await listAssets(db, undefined, PAGE_SIZE);
      page.length > 0;
      page = await listAssets(db, page.at(-1)?.id, PAGE_SIZE)
    ) {
      for (const asset of page) {
        try {
          const type = seenBlobs.has(asset.blobId) ? undefined : await this.detectIfOutdated(asset);
          if (type) {
            seenBlobs.add(asset.blobId);
            report[dryRun || (await this.rebuild(asset, type)) ? 'rebuilt' : 'unreadable']++;
            onFile(asset);
          }
        } catch (error) {
          // A file that was purged or replaced meanwhile needs no pictures any more.
          if ((await listAssetsWithBlob(db, asset.blobId)).length > 0) {
            report.failed++;
            onFile(asset, errorMessage(error));
          }
        }
        report.checked++;
        onProgress(report);
        await yieldIfBusy();
      }
    }
    if (!dryRun) await this.core.ledger.finishDeletions();
    return report;
  }

  /** Returns the type that an upload of the file would get today, or undefined if it needs no rebuild. */
  private async detectIfOutdated(asset: AssetRecord): Promise<FileType | undefined> {
    const { analysis, blobId, size, mimeType, charset } = asset;
    const isCurrent = (analysis?.version ?? 0) >= ANALYSIS_VERSION;
    // A quarantined file is never given to a decoder.
    if (isCurrent || asset.finding || size === 0 || !MAY_HAVE_PICTURE.test(mimeType)) return undefined;
    const detector = new TypeDetector();
    for await (const chunk of this.core.ledger.read(blobId, {
      start: 0,
      end: Math.min(size, DETECTION_BYTES) - 1,
    }))
      detector.see(chunk);
    const detected = await detector.finish(fileExtension(asset.name) || fileExtension(asset.originalName));
    const types =
      detected.mimeType === mimeType ? [{ mimeType, charset }] : [detected, { mimeType, charset }];
    return types.find((type) => this.core.images.renditionFor(type.mimeType) !== 'none');
  }

  /** Returns whether new pictures were made. Throws if the file had to be left as it is. */
  private async rebuild(asset: AssetRecord, type: FileType): Promise<boolean> {
    const { images, ledger, scanner } = this.core;
    await scanner.requireClean(asset);
    // Good copies must never be replaced by copies of a damaged original.
    if (!(await ledger.examine(asset.organisationId, [asset.sha256])))
      throw new Error('Its original is damaged or missing. Run "check --deep".');
    const decoded = keepPublishing(
      asset,
      await images.normalise(() => ledger.localBlob(asset.blobId), type.mimeType),
    );
    const hasPicture = decoded.renditions.length > 0;
    if (!hasPicture && asset.analysis?.size) {
      const { version, warnings } = decoded.analysis;
      if (type.mimeType === asset.mimeType) throw new Error(warnings[0]?.message);
      // The file was misread, as a RAW file with only a thumbnail was. Its URLs must go on working, so the
      // old picture stays, with a warning.
      const analysis = { ...asset.analysis, version, warnings };
      await this.core.database.transact((trx) => saveAnalysis(trx, asset.blobId, analysis));
      return false;
    }
    await this.commit(asset, type, decoded);
    await this.refreshEdits(asset.blobId);
    return hasPicture;
  }

  /** Swaps the variants and the analysis in one transaction. The old variants are deleted after it commits. */
  private async commit(
    asset: AssetRecord,
    type: FileType,
    { renditions, ...decoded }: Decoded,
  ): Promise<void> {
    const { ledger } = this.core;
    await using batch = ledger.begin(asset.organisationId);
    const variants = await batch.writeAll(renditions);
    await batch.commit(async (trx, keep) => {
      const blob = await lockBlob(trx, asset.blobId);
      const sharers = await listAssetsWithBlob(trx, asset.blobId);
      if (!blob || sharers.length === 0) return;
      const replaced = await deleteVariants(trx, blob.id);
      await keepVariants(trx, keep, blob, { ...decoded, variants });
      for (const sharer of sharers)
        await adoptAnalysis(
          trx,
          sharer,
          decoded.analysis,
          sharer.mimeType === asset.mimeType ? type : sharer,
        );
      await ledger.release(trx, replaced);
    });
  }

  private async refreshEdits(blobId: string): Promise<void> {
    const { database } = this.core;
    for (const asset of await listAssetsWithBlob(database.queries, blobId)) {
      if (!asset.edit) continue;
      const edit = await this.delivery.transforms.measureEdit(asset, asset.edit);
      await database.transact((trx) => refreshEdit(trx, asset, edit));
    }
  }
}
