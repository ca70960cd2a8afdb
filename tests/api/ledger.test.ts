import { expect, test } from 'bun:test';
import { createBarrier } from '../support/barrier.ts';
import { download } from '../support/client.ts';
import { photo, quarters } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks('the ledger', (stack) => {
  const barrier = createBarrier();
  const service = useService(stack, {}, barrier.wrappers);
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

  /** Uploads and purges the same content in a race, and checks the upload after each. `race` says when to stop. */
  async function raceUploadWithPurge(race) {
    const bytes = await photo();
    let asset = await service.admin.upload('a.jpg', bytes);
    let round = 0;
    for (let goesOn = true; goesOn; ) {
      const previous = asset;
      const upload = async () => {
        asset = await service.admin.upload('a.jpg', bytes);
      };
      goesOn = await race(++round, upload, () => remove([previous]));
      await service.settled();
      expect(await download(asset.original.url)).toEqual(bytes);
      expect(await download(asset.url)).toHaveLength(asset.size);
    }
    expect(round).toBeGreaterThan(2);
    await remove([asset]);
    expect(await service.settled()).toEqual([]);
  }

  test('a delete at any step of an upload of the same content never takes its bytes', () =>
    raceUploadWithPurge(
      async (step, upload, purge) => (await barrier.interleave(step, upload, purge)).wasHeld,
    ));

  test('an upload at any step of a delete of the same content keeps its bytes', () =>
    raceUploadWithPurge(async (step, upload, purge) => {
      // The bytes are deleted after the response, and those steps count too.
      const purgeFully = () => purge().then(service.settled);
      return (await barrier.interleave(step, purgeFully, upload)).wasHeld;
    }));

  test('a delete never takes the bytes of a simultaneous upload of the same content', () =>
    raceUploadWithPurge(async (round, upload, purge) => {
      await Promise.all([upload(), purge()]);
      return round < 5;
    }));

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
