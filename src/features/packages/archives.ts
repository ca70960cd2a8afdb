import { makeZip, predictLength } from 'client-zip';
import { EntryNames, portableName } from '../../shared/lib/entry-names.ts';
import { type Actor, refreshActor } from '../_core/auth/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRecord, isShownInRecord, markReadOnly, readRecordPages } from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import type { Uploads } from '../uploads/index.ts';
import { lockPackage, type PackageContents } from './access.ts';
import { insertArchive } from './repository.ts';

interface Entry {
  path: string;
  requirement: string | null;
  file: AssetRecord;
}

const MANIFEST = 'manifest.json';

function layOut(
  { requirements, documents }: PackageContents,
  files: AssetRecord[],
): { folders: string[]; entries: Entry[] } {
  const top = new EntryNames();
  top.take(MANIFEST);
  const byId = new Map(files.map((file) => [file.id, file]));
  const byRequirement = Map.groupBy(documents, (document) => document.requirementId);
  const groups = [
    ...requirements,
    ...(byRequirement.has(null) ? [{ id: null, name: 'Unassigned' }] : []),
  ].map(({ id, name }) => {
    const folder = `${top.take(name)}/`;
    const names = new EntryNames();
    const held = (byRequirement.get(id) ?? []).flatMap(({ assetId }) => byId.get(assetId) ?? []);
    return {
      folder,
      entries: held.map((file) => ({
        path: folder + names.take(file.numberedFrom ?? file.name),
        requirement: id && name,
        file,
      })),
    };
  });
  return { folders: groups.map((group) => group.folder), entries: groups.flatMap((group) => group.entries) };
}

/**
 * The manifest contains no timestamp, so an unchanged package produces the same bytes, which are stored
 * once.
 */
function buildManifest({ row, requirements, documents }: PackageContents, entries: Entry[]): Buffer {
  const manifest = {
    package: { id: row.id, name: row.name },
    missing: requirements
      .filter(({ id }) => !documents.some((document) => document.requirementId === id))
      .map(({ name }) => name),
    files: entries.map(({ path, requirement, file }) => {
      const { id: assetId, originalName, mimeType, size, sha256 } = file;
      return { path, requirement, assetId, originalName, mimeType, size, sha256 };
    }),
  };
  return Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
}

export class Archives {
  constructor(
    private readonly core: Pick<Core, 'database' | 'scanner'>,
    private readonly uploads: Uploads,
  ) {}

  /** Streams the originals, as they are at this moment, into a read-only ZIP in the library. */
  async create(actor: Actor, packageId: string, idempotencyKey: string | undefined): Promise<Asset> {
    const { queries, transact } = this.core.database;
    const held = await transact((trx) => lockPackage(trx, actor, packageId));
    const assetIds = held.documents.map((document) => document.assetId);
    const all = (await Array.fromAsync(readRecordPages(queries, assetIds))).flat();
    // Files that the actor may not see are left out, and count as missing in the manifest.
    const files = all.filter((file) => isShownInRecord(actor, file));
    const ids = new Set(files.map(({ id }) => id));
    if (new Set(all.map(({ id }) => id)).size < new Set(assetIds).size)
      throw new AppError(
        'package_changed',
        'A document was removed while the archive was being made. Try again.',
      );
    const contents = { ...held, documents: held.documents.filter(({ assetId }) => ids.has(assetId)) };
    const first = await this.uploads.firstResult(actor, idempotencyKey);
    if (first) return first;

    await yieldIfBusy();
    const { folders, entries } = layOut(contents, files);
    await yieldIfBusy();
    const manifest = buildManifest(contents, entries);
    await yieldIfBusy();
    const lastModified = contents.row.createdAt;
    const items = [
      { name: MANIFEST, input: manifest, size: manifest.length, lastModified },
      ...folders.map((name) => ({ name, lastModified })),
      ...entries.map(({ path, file }) => ({
        name: path,
        input: this.readDocument(file),
        size: file.size,
        lastModified: file.createdAt,
      })),
    ];
    return this.uploads.ingest(actor, {
      filename: portableName(`${contents.row.name} ${new Date().toISOString().slice(0, 10)}.zip`),
      size: Number(
        predictLength(
          items.map(({ name, ...rest }) => ('size' in rest ? { name, size: rest.size } : { name })),
        ),
      ),
      body: makeZip(items),
      options: () => ({ path: 'archives/', isPublic: false }),
      idempotencyKey,
      onCommit: async (trx, { id: assetId, organisationId }) => {
        const current = await refreshActor(trx, actor);
        await lockPackage(trx, current, packageId);
        if (!files.every((file) => isShownInRecord(current, file)))
          throw new AppError(
            'package_changed',
            'Your access to a document was withdrawn while the archive was being made. Try again.',
          );
        await markReadOnly(trx, assetId, 'application/zip');
        await insertArchive(trx, { assetId, organisationId, packageId });
      },
    });
  }

  private async *readDocument(file: AssetRecord): AsyncGenerator<Uint8Array> {
    const { name } = file;
    try {
      yield* this.core.scanner.readClean(file);
    } catch (error) {
      if (!hasCode(error, 'not_found')) throw error;
      throw new AppError(
        'package_changed',
        `"${name}" was removed or replaced while the archive was being made. Try again.`,
      );
    }
  }
}
