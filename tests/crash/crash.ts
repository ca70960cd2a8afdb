// Kills the real server under load, again and again, and then compares what it acknowledged with what it has.
import { expect } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download } from '../support/client.ts';
import { complete, put, sha256, tryPresign } from '../support/direct.ts';
import { photo } from '../support/images.ts';
import { cli, spawnService } from '../support/process.ts';
import { newInstallation } from '../support/stacks.ts';

const CLIENTS = 6;
const KEPT = 400;
const TUS = { 'tus-resumable': '1.0.0' };

/** A wrong answer from a live server is a fault. Only a broken connection is expected. */
class WrongAnswer extends Error {}

async function answered(request, ...statuses) {
  const response = await request;
  const text = await response.text();
  if (!statuses.includes(response.status))
    throw new WrongAnswer(`${response.url} answered ${response.status}: ${text}`);
  return { headers: response.headers, ...(text && JSON.parse(text)) };
}

const WAYS = [
  async (person, bytes) => (await answered(person.tryUpload('a', bytes), 201)).id,
  async (person, bytes) => (await answered(person.send('POST', '/api/uploads?filename=b', bytes), 201)).id,
  async (person, bytes) => {
    const grant = await answered(tryPresign(person, { size: bytes.length }), 200);
    await answered(put(grant, bytes), 200);
    return (await answered(complete(person, grant.key), 201)).id;
  },
  async (person, bytes) => {
    const headers = {
      ...TUS,
      'upload-length': bytes.length,
      'content-type': 'application/offset+octet-stream',
    };
    return (await answered(person.send('POST', '/api/uploads/tus', bytes, headers), 201)).headers.get(
      'asset-id',
    );
  },
];

const pick = (items) => items[Math.floor(Math.random() * items.length)];

export async function crashRun(stack, kills, onKill = () => {}) {
  const env = await newInstallation(stack, { LOG_LEVEL: 'info' });
  const picture = await photo(640, 480);
  const repeated = [1, 2, 3].map(() => randomBytes(20_000));
  const content = () => {
    const dice = Math.random();
    if (dice < 0.1) return Buffer.concat([picture, randomBytes(8)]);
    return dice < 0.3
      ? pick(repeated)
      : randomBytes(dice < 0.32 ? 9_000_000 : 1 + Math.floor(Math.random() * 200_000));
  };
  const [kept, deleted] = [new Map(), new Set()];
  const totals = { kills, acknowledged: 0, deleted: 0, cutOff: 0, verified: 0 };
  let person;

  async function verify(id, hash) {
    const asset = await answered(person.send('GET', `/api/assets/${id}`), 200);
    const [original, published] = [
      await (await fetch(asset.original.url)).bytes(),
      await (await fetch(asset.url)).bytes(),
    ];
    if (sha256(original) !== hash || published.length !== asset.size)
      throw new WrongAnswer(`${id} came back with other bytes`);
    totals.verified++;
  }

  async function step() {
    if (kept.size > KEPT || (kept.size > 0 && Math.random() < 0.2)) {
      // Read back before it is deleted, so that every acknowledged file is verified once: here or at the end.
      const [id, hash] = pick([...kept]);
      kept.delete(id);
      await verify(id, hash).catch((error) => {
        kept.set(id, hash);
        throw error;
      });
      await answered(person.send('DELETE', `/api/assets/${id}?permanent=true`), 204);
      deleted.add(id);
      totals.deleted++;
    } else {
      const bytes = content();
      kept.set(await pick(WAYS)(person, bytes), sha256(bytes));
      totals.acknowledged++;
    }
  }

  for (let kill = 1; kill <= kills; kill++) {
    await using service = await spawnService(env);
    person ??= await service.person();
    let isKilled = false;
    const firstAnswer = Promise.withResolvers();
    const clients = Promise.all(
      Array.from({ length: CLIENTS }, async () => {
        try {
          while (!isKilled) await step().then(firstAnswer.resolve);
        } catch (error) {
          if (error instanceof WrongAnswer || !isKilled) throw error;
          totals.cutOff++;
        }
      }),
    );
    await Promise.race([clients, firstAnswer.promise.then(() => Bun.sleep(Math.random() * 500))]);
    isKilled = true;
    await service.kill();
    await clients;
    onKill(kill);
  }

  await using service = await spawnService(env);
  for (const [id, hash] of kept) await verify(id, hash);
  const present = await service.db.selectFrom('assets').select('id').execute();
  expect(present.filter(({ id }) => deleted.has(id))).toEqual([]);
  // What was committed but never acknowledged must be whole too.
  for (const { id } of present.filter(({ id }) => !kept.has(id))) {
    const { original } = await person.get(`/api/assets/${id}`);
    expect(sha256(await download(original.url))).toBe(original.sha256);
  }
  const check = async () => JSON.parse((await cli(env, ['check', '--deep', '--json'])).out);
  expect(await check()).toEqual({ missing: [], corrupt: [], strays: [] });
  const { staleWrites } = await service.app.maintenance.sweep(0);
  await service.settled();
  expect(await check()).toEqual({ missing: [], corrupt: [], strays: [] });
  expect(totals.verified).toBeGreaterThanOrEqual(totals.acknowledged);
  return { ...totals, staleWrites };
}
