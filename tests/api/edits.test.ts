import { expect, test } from 'bun:test';
import sharp from 'sharp';
import { download, json, problem, statusOf } from '../support/client.ts';
import { COLOURS, difference, expectQuarters, photo, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const { red, green, blue, yellow } = COLOURS;

onStacks('an edit', (stack) => {
  const service = useService(stack);
  const publish = async (bytes) => service.admin.upload('a.jpg', await bytes, { isPublic: true });
  const edit = (asset, body) => service.admin.send('PUT', `/api/assets/${asset.id}/edit`, body);
  const render = async (asset, transform) => download((await service.admin.sign(asset, { transform })).url);

  test('applies to every size and to what is reported, leaves the original and its twin alone, and can be undone', async () => {
    const bytes = await photo(2400, 1600);
    const [before, twin] = [await publish(bytes), await publish(bytes)];
    const after = await json(edit(before, { crop: '0,0,1920,640', rotate: 90 }));
    expect(after.edit).toEqual({ crop: { left: 0, top: 0, width: 1920, height: 640 }, rotate: 90 });
    expect(after.metadata).toMatchObject({ width: 640, height: 1920 });
    expect(after.metadata.placeholder).not.toBe(before.metadata.placeholder);
    for (const { url, width, height } of [
      { ...after.metadata, url: after.url },
      ...Object.values(after.variants),
    ]) {
      const image = await download(url);
      expect(await shapeOf(image)).toBe(`webp ${width}x${height}`);
      await expectQuarters(image, [red, red, green, green]);
    }
    expect((await download(after.url)).length).toBe(after.size);
    expect(await statusOf(before.url)).toBe(404);
    expect(await download(after.original.url)).toEqual(bytes);
    await expectQuarters(await download(twin.url));
    await expectQuarters(await download(after.unedited.url));
    expect(await statusOf(after.unedited.url.split('?')[0])).toBe(404);
    await expectQuarters(await download(`${after.url}?preset=thumbnail`), [red, red, green, green]);

    const undone = await json(service.admin.send('DELETE', `/api/assets/${before.id}/edit`));
    expect([undone.edit, undone.unedited, undone.metadata]).toEqual([null, null, before.metadata]);
    await expectQuarters(await download(undone.url));
    expect(await statusOf(after.url)).toBe(404);
  });

  test.each([{ rotate: 90 }, { flip: 'h', rotate: 90 }, { flip: 'v', rotate: 270 }, { flip: 'both' }])(
    '%j followed by a transform equals that transform of the edited picture',
    async (turn) => {
      const asset = await json(
        edit(await publish(photo()), { crop: { left: 90, top: 20, width: 180, height: 140 }, ...turn }),
      );
      const flattened = await publish(render(asset, { format: 'png' }));
      for (const transform of [
        { crop: '10,20,100,110', flip: 'h' },
        { rotate: 90, flip: 'v', w: 40, h: 100, focal: '0.2,0.3' },
      ]) {
        const [actual, expected] = [await render(asset, transform), await render(flattened, transform)];
        expect(await shapeOf(actual)).toBe(await shapeOf(expected));
        expect(await difference(actual, expected)).toBeLessThan(4);
      }
    },
  );

  test('shows in products, shares and copies, moves the focal point, and ends with the content', async () => {
    const { admin } = service;
    const asset = await publish(photo());
    const product = await admin.create('/api/products', { name: 'Lamp' });
    await admin.create(`/api/products/${product.id}/images`, { assetId: asset.id });
    await json(admin.send('PATCH', `/api/assets/${asset.id}`, { focalPoint: { x: 0.25, y: 0.1 } }));
    const turned = [blue, red, yellow, green];
    expect((await json(edit(asset, { rotate: 90 }))).focalPoint).toEqual({ x: 0.9, y: 0.25 });
    await expectQuarters(
      await download((await admin.get(`/api/products/${product.id}`)).images[0].url),
      turned,
    );
    const shared = await service.app.delivery.openAssetFile(
      await service.app.assets.getRecord(admin.actor, asset.id),
      'published',
    );
    await expectQuarters(Buffer.concat(await Array.fromAsync(shared.read())), turned);
    await expectQuarters(
      await download((await admin.create(`/api/assets/${asset.id}/copy`, {})).url),
      turned,
    );
    const replaced = await json(admin.send('PUT', `/api/assets/${asset.id}/content`, await photo()));
    expect(replaced.edit).toBeNull();
    expect((await sharp(await download(replaced.url)).metadata()).width).toBe(300);
  });

  test('is refused with the name of the wrong field, and for a locked file or one that is no image', async () => {
    const asset = await publish(photo());
    for (const body of [
      { crop: '0,0,301,10' },
      { crop: 'smart' },
      { crop: { left: 0 } },
      { rotate: 45 },
      { flip: 'x' },
      { blur: 1 },
    ]) {
      const response = await edit(asset, body);
      expect([response.status, (await response.json()).field]).toEqual([422, Object.keys(body)[0]]);
    }
    expect((await (await edit(await service.admin.upload('a.txt', 'a'), { rotate: 90 })).json()).code).toBe(
      'not_an_image',
    );
    await service.admin.send('POST', `/api/assets/${asset.id}/lock`);
    await problem(edit(asset, { rotate: 90 }), 423, 'asset_locked');
  });
});
