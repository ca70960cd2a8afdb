import { expect } from 'bun:test';
import { buffer } from 'node:stream/consumers';
import { openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { sha256 } from '../support/direct.ts';
import { helpersFor, keysInStore, quietLog } from '../support/service.ts';
import { newInstallation } from '../support/stacks.ts';
import { faulty, InjectedFault } from './faults.ts';

const ABSENT = 'absent';
const LIST = { objectType: 'order', objectId: '1', tag: 'order_delivery' };
/** Refusals that a race can rightly cause. Any other error that was not injected fails the test. */
const RACES = ['asset_in_use', 'asset_not_found', 'write_swept', 'storage_unavailable', 'source_vanished'];
/** A sweep without a grace period gives up a multipart upload that is under way. */
const SWEPT_UPLOAD = ['upload_not_found', 'invalid_part'];

/**
 * The real app, and a model of what it may hold. An acknowledged call leaves one possible state. One
 * that failed may or may not have happened, and so adds a possibility. Only one caller uses each path.
 */
export async function openModel(stack, sabotage = (storage) => storage) {
  const env = await newInstallation(stack);
  const state = { decide: () => undefined };
  const wrap = faulty((name) => state.decide(name));
  const app = await openApp(loadConfig(env), quietLog, {
    ...wrap,
    storage: (real) => wrap.storage(sabotage(real)),
  });
  const helpers = helpersFor(app, env);
  const { actor } = await helpers.person();
  const files = new Map();
  const fileAt = (path) =>
    files.get(path) ?? files.set(path, { contents: new Set([ABSENT]), attached: new Set([false]) }).get(path);

  async function attempt(call, possibilities, outcome, races = RACES) {
    try {
      const result = await call();
      possibilities?.clear();
      possibilities?.add(outcome);
      return result;
    } catch (error) {
      if (!(error instanceof InjectedFault) && !races.includes(error.code)) throw error;
      possibilities?.add(outcome);
    }
  }

  /** S3 gives no asset's id, which the other calls need. */
  async function writeObject(path, bytes, write, races) {
    const file = fileAt(path);
    await attempt(() => write({ bucket: 'default', key: path }), file.contents, sha256(bytes), races);
    file.id = (await attempt(() => app.assets.stat(actor, 'default', path)))?.id ?? file.id;
  }

  return {
    state,
    app,
    /** An upload, a duplicate or a replacement, depending on what is there. */
    async put(path, bytes) {
      const file = fileAt(path);
      const ingest = () =>
        app.uploads.ingest(actor, { filename: path, body: [bytes], options: () => ({ overwrite: true }) });
      file.id = (await attempt(ingest, file.contents, sha256(bytes)))?.id ?? file.id;
    },
    putObject: (path, bytes) =>
      writeObject(path, bytes, (address) => app.objects.put(actor, address, { body: [bytes] })),
    /** Of the `spareParts`, number 1 is replaced and any other is left out. */
    putInParts(path, bytes, spareParts = []) {
      const uploads = app.multipartUploads;
      async function write(address) {
        const upload = { ...address, ...(await uploads.create(actor, address, {})) };
        for (const number of spareParts)
          await uploads.putPart(actor, upload, number, { body: [Buffer.from('-')] });
        const part = await uploads.putPart(actor, upload, 1, { body: [bytes] });
        await uploads.complete(actor, upload, { parts: [part] });
      }
      return writeObject(path, bytes, write, [...RACES, ...SWEPT_UPLOAD]);
    },
    async delete(path) {
      const file = fileAt(path);
      if (file.id) await attempt(() => app.trash.purge(actor, file.id), file.contents, ABSENT);
    },
    async attach(path) {
      const file = fileAt(path);
      if (file.id) await attempt(() => app.attachments.append(actor, LIST, [file.id]), file.attached, true);
    },
    async detach(path) {
      const file = fileAt(path);
      if (file.id) await attempt(() => app.attachments.remove(actor, LIST, [file.id]), file.attached, false);
    },
    sweep: (graceSeconds) => attempt(() => app.maintenance.sweep(graceSeconds)),

    /** Ends the faults, sweeps, and compares the app with the model and the ledger with the store. */
    async recoverAndVerify() {
      state.decide = () => undefined;
      await app.maintenance.sweep(0);
      const assets = new Map(
        (await app.assets.list(actor, { limit: 200 })).items.map((asset) => [asset.path, asset]),
      );
      const attached = new Set((await app.attachments.get(actor, LIST)).map(({ path }) => path));
      const read = async (href) => {
        const { pathname, searchParams } = new URL(href);
        return buffer(
          (
            await app.delivery.open(
              app.delivery.parser.parse(`${pathname.replace('/storage/', '')}?${searchParams}`),
              '',
            )
          ).read(),
        );
      };
      for (const [path, file] of files) {
        const asset = assets.get(path);
        const content = asset ? sha256(await read(asset.original.url)) : ABSENT;
        expect([...file.contents], `the content of ${path}`).toContain(content);
        expect([...file.attached], `whether ${path} is attached`).toContain(attached.has(path));
        if (asset?.mimeType === 'image/webp') expect((await read(asset.url)).length).toBe(asset.size);
        Object.assign(file, {
          id: asset?.id,
          contents: new Set([content]),
          attached: new Set([attached.has(path)]),
        });
      }
      const rows = await helpers.db.selectFrom('blobLocations').selectAll().execute();
      expect(rows.filter((row) => row.state !== 'stored' || row.damage)).toEqual([]);
      expect(await keysInStore(env), 'the keys in the store').toEqual(rows.map(({ key }) => key).sort());
      // One copy of each content that is in use, and no other.
      const variants = await helpers.db
        .selectFrom('variants')
        .innerJoin('blobs', 'blobs.id', 'variants.blobId')
        .select('sha256')
        .execute();
      const versions = await helpers.db
        .selectFrom('assetVersions')
        .innerJoin('blobs', 'blobs.id', 'assetVersions.blobId')
        .select('sha256')
        .execute();
      const used = new Set([
        ...versions.map((version) => version.sha256),
        ...[...assets.values()].map(({ original }) => original.sha256),
        ...variants.map((variant) => variant.sha256),
      ]);
      expect(rows).toHaveLength(used.size);
    },
    [Symbol.asyncDispose]: () => app[Symbol.asyncDispose](),
  };
}
