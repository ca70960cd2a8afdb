import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download, json } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;

onStacks(
  'large bodies',
  (stack) => {
    const service = useService(stack);
    const raw = (bytes) => json(service.admin.send('POST', '/api/uploads?filename=a.bin', bytes), 201);

    test('that arrive together each keep their own bytes and hash, at the edges of a block', async () => {
      const sizes = [256 * 1024, 256 * 1024 + 1, MiB, 16 * MiB - 1, 16 * MiB, 17 * MiB, 21 * MiB + 4097];
      const sending = sizes.flatMap((size) =>
        [raw, (bytes) => service.admin.upload('a.bin', bytes)].map(async (send) => {
          const bytes = randomBytes(size);
          const { original } = await send(bytes);
          expect(original).toMatchObject({ size, sha256: sha256(bytes) });
          expect((await download(original.url)).equals(bytes)).toBe(true);
        }),
      );
      await Promise.all(sending);
    });

    test('that are cut off leave nothing, and spoil no later hash', async () => {
      const before = await service.settled();
      using request = await openRequest(service.url, 'POST', '/api/uploads?filename=a.bin', {
        ...service.admin.headers,
        'content-length': 40 * MiB,
      });
      await new Promise((resolve) => request.socket.write(randomBytes(30 * MiB), resolve));
      request.socket.destroy();
      expect(await service.settled()).toEqual(before);
      const bytes = randomBytes(17 * MiB);
      expect((await raw(bytes)).original.sha256).toBe(sha256(bytes));
    });

    test('reach a client that stops reading for a while unchanged, also as a range', async () => {
      const bytes = randomBytes(15 * MiB);
      const { pathname, search } = new URL((await raw(bytes)).url);
      using request = await openRequest(service.url, 'GET', pathname + search, { range: 'bytes=7-' });
      request.socket.pause();
      await Bun.sleep(300);
      request.socket.resume();
      await eventually(() => expect(request.received().length).toBeGreaterThan(bytes.length));
      await eventually(() => expect(request.received().endsWith(bytes.toString('latin1', 7))).toBe(true));
    });
  },
  { stacks: [SQLITE_LOCAL] },
);
