import { expect, spyOn, test } from 'bun:test';
import { ANALYSIS_VERSION } from '../../src/features/_core/images/index.ts';
import { download, json, statusOf } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { expectQuarters, photo, quarters, shapeOf } from '../support/images.ts';
import { CLEAN, check, cli } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const UNREADABLE = {
  rendition: 'none',
  metadata: {},
  warnings: [{ code: 'image_unreadable', message: 'No.' }],
};

onStacks('images rebuild', (stack) => {
  const service = useService(stack);
  const reload = ({ id }) => service.admin.get(`/api/assets/${id}`);

  /** Uploads a file as an earlier release would have: with what `decode` gives, and no analysis version. */
  async function uploadAsBefore(name, bytes, decode) {
    const { images } = service.app.core;
    const normalise = images.normalise.bind(images);
    images.normalise = async (...args) => {
      const decoded = await decode(await normalise(...args));
      return { ...decoded, analysis: { ...decoded.analysis, version: undefined } };
    };
    try {
      return await service.admin.upload(name, await bytes, { isPublic: true });
    } finally {
      images.normalise = normalise;
    }
  }
  const upsideDown = async (decoded) => {
    const flipped = decoded.renditions.map(async (copy) => ({
      ...copy,
      bytes: await quarters(copy.width, copy.height).flip().webp().toBuffer(),
    }));
    return { ...decoded, renditions: await Promise.all(flipped) };
  };
  const withoutPicture = () => ({ analysis: UNREADABLE, renditions: [] });

  test('corrects pictures and makes missing ones at the same URLs, and continues after an interruption', async () => {
    const { admin, db, env } = service;
    const bytes = await photo();
    const wrong = await uploadAsBefore('wrong.jpg', photo(600, 400), upsideDown);
    const unreadable = await uploadAsBefore('unreadable.jpg', bytes, withoutPicture);
    const { id } = await uploadAsBefore('unknown.dat', photo(), withoutPicture);
    await db
      .updateTable('assets')
      .set({ mimeType: 'application/octet-stream' })
      .where('id', '=', id)
      .execute();
    const unknown = await reload({ id });
    const edited = await json(
      admin.send('PUT', `/api/assets/${(await admin.create(`/api/assets/${wrong.id}/copy`, {})).id}/edit`, {
        crop: '0,0,300,300',
      }),
    );
    await admin.upload('current.jpg', await photo());
    await admin.upload('notes.txt', 'text');
    const wrongBytes = await download(wrong.url);
    await download(`${wrong.url}?w=64`);

    expect((await cli(env, ['images', 'rebuild', '--dry-run'])).out).toContain(
      'Checked 6 files. Would rebuild 3.',
    );
    expect(await download(wrong.url)).toEqual(wrongBytes);
    const interrupted = service.app.rebuild.run({
      dryRun: false,
      onFile() {},
      onProgress() {
        throw new Error('Interrupted');
      },
    });
    await expect(interrupted).rejects.toThrow('Interrupted');
    expect(await cli(env, ['images', 'rebuild'])).toMatchObject({
      code: 0,
      out: 'Checked 6 files. Rebuilt 2.\n',
    });

    for (const url of [wrong.url, wrong.variants.xs.url, `${wrong.url}?w=64`])
      await expectQuarters(await download(url));
    expect(await download(unreadable.url)).toEqual(bytes);
    expect(await shapeOf(await download(unknown.url))).toBe('jpeg 300x200');
    for (const asset of [await reload(unreadable), await reload(unknown)]) {
      expect([asset.warnings, asset.original.mimeType]).toEqual([[], 'image/jpeg']);
      await expectQuarters(await download(asset.variants.sm.url));
    }
    // Only the address that was public before serves the original without a signature.
    expect(await statusOf((await reload(unknown)).original.url.split('?')[0])).toBe(404);
    expect((await download(edited.url)).length).toBe((await reload(edited)).size);
    await service.settled();
    expect(await check(service, '--deep')).toMatchObject(CLEAN);
  });

  test('is not needed for a file whose content is uploaded again, and that file keeps its URL', async () => {
    const bytes = await photo();
    const earlier = await uploadAsBefore('earlier.jpg', bytes, withoutPicture);
    await service.admin.upload('again.jpg', bytes);
    await expectQuarters(await download((await reload(earlier)).variants.sm.url));
    expect(await download(earlier.url)).toEqual(bytes);
  });

  test('warns once about a misread file of which no picture can be made, and keeps its URL', async () => {
    const asset = await uploadAsBefore('misread.jpg', photo(), upsideDown);
    await service.db
      .updateTable('assets')
      .set({ mimeType: 'image/tiff' })
      .where('id', '=', asset.id)
      .execute();
    const run = () => service.app.rebuild.run({ dryRun: false, onProgress() {}, onFile() {} });
    const analysis = { ...UNREADABLE, version: ANALYSIS_VERSION };
    spyOn(service.app.core.images, 'normalise').mockResolvedValueOnce({ analysis, renditions: [] });
    expect(await run()).toMatchObject({ unreadable: 1, failed: 0 });
    service.app.core.images.normalise.mockRestore();
    expect((await reload(asset)).warnings).toEqual(UNREADABLE.warnings);
    expect(await statusOf(asset.url)).toBe(200);
    expect(await run()).toMatchObject({ rebuilt: 0, unreadable: 0 });
  });

  test('keeps the pictures of a file whose original is damaged', async () => {
    const asset = await uploadAsBefore('damaged.jpg', photo(), upsideDown);
    const before = await download(asset.url);
    await tamper(service, await keyOf(service, asset), await photo());
    const problems = [];
    const report = await service.app.rebuild.run({
      dryRun: false,
      onProgress() {},
      onFile: (_, problem) => problems.push(problem),
    });
    expect([report.failed, report.rebuilt]).toEqual([1, 0]);
    expect(problems[0]).toContain('damaged');
    expect(await download(asset.url)).toEqual(before);
  });
});
