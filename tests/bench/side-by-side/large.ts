import { expect } from 'bun:test';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'bun';
import { MiB, median, printRow, randomFile, secondsOf, sha256At, uploadRaw, watchPeak } from '../measure.ts';
import { startFileServer } from '../peers/index.ts';
import { inTurns, printComparison } from '../turns.ts';

const SIZE = 1024 * MiB;

export async function large({ url, person, child, app }) {
  await using nginx = await startFileServer();
  const { path, sha256 } = await randomFile(SIZE, nginx.folder);
  const send = async () => {
    const asset = await uploadRaw({ url, person }, path);
    expect(asset.original).toMatchObject({ size: SIZE, sha256 });
    return asset;
  };
  await person.upload('a.txt', 'warms the routes up');
  const addedAtPeak = watchPeak(child.pid);
  const copy = join(nginx.folder, 'copy');
  const uploads = await inTurns(
    async () => {
      let asset;
      const seconds = await secondsOf(async () => {
        asset = await send();
      });
      // Gone before the next round, which must not be a duplicate.
      await person.purge(asset);
      await app.maintenance.sweep(0);
      return seconds;
    },
    () =>
      secondsOf(() => $`dd if=${path} of=${copy} bs=1M conv=fsync status=none`).finally(() => rmSync(copy)),
  );
  printComparison('Seconds for a 1 GiB upload, hashed and durable', '`dd` with fsync', uploads, {
    atMost: 1.6,
  });
  const added = Math.round(addedAtPeak());
  printRow(
    'MiB that it adds, at the peak of all rounds',
    '',
    added,
    '',
    '',
    `≤ 64${added <= 64 ? '' : ', **missed**'}`,
  );

  const urls = [(await send()).url, `${nginx.url}/a.bin`, `${nginx.url}/copied/a.bin`];
  for (const each of urls) expect(await sha256At(each)).toBe(sha256);
  const [ours, ...theirs] = await inTurns(
    ...urls.map(
      (each) => () =>
        secondsOf(async () =>
          expect(await $`curl -sSf -o /dev/null -w ${'%{size_download}'} ${each}`.json()).toBe(SIZE),
        ),
    ),
  );
  const [quickest] = theirs.toSorted((a, b) => median(a) - median(b));
  printComparison('Seconds for a 1 GiB download', 'nginx', [ours, quickest], { atMost: 1.4 });
}
