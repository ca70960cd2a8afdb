import { expect, test } from 'bun:test';
import { download } from '../support/client.ts';
import { photo, quarters } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks('the ledger', (stack) => {
  const service = useService(stack);
  const remove = (assets, person = service.admin) => Promise.all(assets.map((asset) => person.purge(asset)));

  test('equal content is stored once, and goes with its last asset', async () => {
    const bytes = await photo(2000, 1000);
    const [last, ...others] = await Promise.all(
      Array.from({ length: 6 }, () => service.admin.upload('a.jpg', bytes)),
    );
    others.push(await service.admin.upload('later.jpg', bytes));
    expect(await service.settled()).toHaveLength(5);
    await remove(others);
    expect(await service.settled()).toHaveLength(5);
    expect(await download(last.original.url)).toEqual(bytes);
    await remove([last]);
    expect(await service.settled()).toEqual([]);
    expect(await service.db.selectFrom('blobs').select('id').execute()).toEqual([]);
  });

  test('organisations share no bytes', async () => {
    const other = await service.person();
    const [ours, theirs] = [await service.admin.upload('a.txt', 'same'), await other.upload('a.txt', 'same')];
    expect(await service.settled()).toHaveLength(2);
    await Promise.all([remove([ours]), remove([theirs], other)]);
  });

  test('a delete never takes the bytes of a racing upload of the same content', async () => {
    const bytes = await photo();
    let asset = await service.admin.upload('a.jpg', bytes);
    for (let round = 0; round < 15; round++) {
      [asset] = await Promise.all([
        service.admin.upload('a.jpg', bytes),
        Bun.sleep(round * 2).then(() => remove([asset])),
      ]);
      expect(await download(asset.original.url)).toEqual(bytes);
      expect(await download(asset.url)).toHaveLength(asset.size);
    }
    await remove([asset]);
    expect(await service.settled()).toEqual([]);
  });

  test("an image's own WebP can be uploaded, and neither keeps the other alive", async () => {
    const chain = [await service.admin.upload('a.png', await quarters(16, 16).png().toBuffer())];
    for (let step = 0; step < 6; step++)
      chain.push(await service.admin.upload('b.webp', await download(chain.at(-1).url)));
    for (const asset of chain) {
      await service.settled();
      expect(await download(asset.original.url)).toHaveLength(asset.original.size);
      expect(await download(asset.url)).toHaveLength(asset.size);
      await remove([asset]);
    }
    expect(await service.settled()).toEqual([]);
  });
});
