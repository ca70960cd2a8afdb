// Clients that upload, read back and purge, and that remember everything the service acknowledged.
import { randomBytes } from 'node:crypto';
import { complete, put, sha256, tryPresign } from '../support/direct.ts';
import { photo } from '../support/images.ts';

const CLIENTS = 6;
const MAX_KEPT = 400;
const TUS = { 'tus-resumable': '1.0.0' };

/** A wrong response from a live server is a fault. Only a broken connection is expected. */
class WrongResponse extends Error {}

/** The service has lost or changed something that it acknowledged. */
export class DataLoss extends WrongResponse {}

async function expectStatus(request, status) {
  const response = await request;
  const text = await response.text();
  if (response.status !== status)
    throw new WrongResponse(`${response.url} returned ${response.status}: ${text}`);
  return { headers: response.headers, ...(text && JSON.parse(text)) };
}

const UPLOAD_METHODS = [
  async (person, bytes) => (await expectStatus(person.tryUpload('a', bytes), 201)).id,
  async (person, bytes) =>
    (await expectStatus(person.send('POST', '/api/uploads?filename=b', bytes), 201)).id,
  async (person, bytes) => {
    const grant = await expectStatus(tryPresign(person, { size: bytes.length }), 200);
    await expectStatus(put(grant, bytes), 200);
    return (await expectStatus(complete(person, grant.key), 201)).id;
  },
  async (person, bytes) => {
    const headers = {
      ...TUS,
      'upload-length': bytes.length,
      'content-type': 'application/offset+octet-stream',
    };
    return (await expectStatus(person.send('POST', '/api/uploads/tus', bytes, headers), 201)).headers.get(
      'asset-id',
    );
  },
];

const pick = (items) => items[Math.floor(Math.random() * items.length)];

export async function createWorkload(person) {
  const picture = await photo(640, 480);
  const repeated = [1, 2, 3].map(() => randomBytes(20_000));
  /** The hash of each acknowledged file that has not been purged, by its id. */
  const kept = new Map();
  const purged = new Set();
  const totals = { acknowledged: 0, purged: 0, cutOff: 0, verified: 0 };

  function newContent() {
    const dice = Math.random();
    if (dice < 0.1) return Buffer.concat([picture, randomBytes(8)]);
    if (dice < 0.3) return pick(repeated);
    return randomBytes(dice < 0.32 ? 9_000_000 : 1 + Math.floor(Math.random() * 200_000));
  }

  async function verify(id, hash) {
    const response = await person.send('GET', `/api/assets/${id}`);
    const text = await response.text();
    if (!response.ok) throw new DataLoss(`The acknowledged file ${id} is gone: ${text}`);
    const asset = JSON.parse(text);
    const original = await (await fetch(asset.original.url)).bytes();
    const published = await (await fetch(asset.url)).bytes();
    if (sha256(original) !== hash || published.length !== asset.size)
      throw new DataLoss(`The acknowledged file ${id} came back with other bytes.`);
    totals.verified++;
  }

  async function upload() {
    const bytes = newContent();
    kept.set(await pick(UPLOAD_METHODS)(person, bytes), sha256(bytes));
    totals.acknowledged++;
  }

  /** Reads a file back before purging it, so that every acknowledged file is verified: here or at the end. */
  async function purge() {
    const [id, hash] = pick([...kept]);
    kept.delete(id);
    await verify(id, hash).catch((error) => {
      kept.set(id, hash);
      throw error;
    });
    await expectStatus(person.send('DELETE', `/api/assets/${id}?permanent=true`), 204);
    purged.add(id);
    totals.purged++;
  }

  const step = () => (kept.size > MAX_KEPT || (kept.size > 0 && Math.random() < 0.2) ? purge() : upload());

  /** Runs the clients, and calls `kill` at a random moment within half a second of their `minSteps`th success. */
  async function runUntil(kill, minSteps = 1) {
    let isKilled = false;
    let steps = 0;
    const underWay = Promise.withResolvers();
    const clients = Array.from({ length: CLIENTS }, async () => {
      try {
        while (!isKilled) {
          await step();
          if (++steps === minSteps) underWay.resolve();
        }
      } catch (error) {
        if (error instanceof WrongResponse || !isKilled) throw error;
        totals.cutOff++;
      }
    });
    try {
      await Promise.race([...clients, underWay.promise.then(() => Bun.sleep(Math.random() * 500))]);
    } finally {
      isKilled = true;
      await kill();
    }
    await Promise.all(clients);
  }

  return { person, kept, purged, totals, verify, runUntil };
}
