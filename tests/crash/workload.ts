// Clients that upload, read back and purge, and that remember everything the service acknowledged.
import { randomBytes } from 'node:crypto';
import { complete, put, sha256, tryPresign } from '../support/direct.ts';
import { photo } from '../support/images.ts';

const CLIENTS = 6;
const MAX_KEPT = 400;
const S3_FOLDER = 's3/';
const PART_SIZE = 5 * 2 ** 20;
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

/** Returns the response's ETag and text. */
async function callS3(s3, method, target, body) {
  const response = await fetch(s3.endpoint + target, {
    method,
    body,
    headers: await s3.sign(method, target),
  });
  const text = await response.text();
  if (!response.ok || text.includes('<Error>'))
    throw new WrongResponse(`${response.url} returned ${response.status}: ${text}`);
  return { etag: response.headers.get('etag'), text };
}

/** Each returns the new file's id or, since S3 gives none, its path. */
const UPLOAD_METHODS = [
  async (_, bytes, s3) => {
    const path = S3_FOLDER + crypto.randomUUID();
    await callS3(s3, 'PUT', `/default/${path}`, bytes);
    return path;
  },
  async (_, bytes, s3) => {
    const path = S3_FOLDER + crypto.randomUUID();
    const { text } = await callS3(s3, 'POST', `/default/${path}?uploads`);
    const target = `/default/${path}?uploadId=${/<UploadId>(.*?)</.exec(text)[1]}`;
    let parts = '';
    for (let number = 1, start = 0; start < bytes.length; number++, start += PART_SIZE) {
      const { etag } = await callS3(
        s3,
        'PUT',
        `${target}&partNumber=${number}`,
        bytes.subarray(start, start + PART_SIZE),
      );
      parts += `<Part><PartNumber>${number}</PartNumber><ETag>${etag}</ETag></Part>`;
    }
    await callS3(s3, 'POST', target, `<CompleteMultipartUpload>${parts}</CompleteMultipartUpload>`);
    return path;
  },
  async (person, bytes) => (await expectStatus(person.tryUpload('a', bytes), 201)).id,
  async (person, bytes) =>
    (await expectStatus(person.send('POST', '/api/uploads?filename=b', bytes), 201)).id,
  async (person, bytes) => {
    const grant = await expectStatus(tryPresign(person, { size: bytes.length }), 200);
    await expectStatus(put(grant, bytes), 200);
    return (await expectStatus(complete(person, grant.key), 201)).id;
  },
  async (person, bytes) => {
    const { key, parts, partSize } = await expectStatus(
      tryPresign(person, { size: bytes.length, multipart: true }),
      200,
    );
    for (const [at, part] of parts.entries())
      await expectStatus(put(part, bytes.subarray(at * partSize, (at + 1) * partSize)), 200);
    return (await expectStatus(complete(person, key), 201)).id;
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

export async function createWorkload(person, s3) {
  const picture = await photo(640, 480);
  const repeated = [1, 2, 3].map(() => randomBytes(20_000));
  /** The hash of each acknowledged file that has not been purged, by its id or path. */
  const kept = new Map();
  const purged = new Set();
  const totals = { acknowledged: 0, purged: 0, cutOff: 0, verified: 0 };

  function newContent() {
    const dice = Math.random();
    if (dice < 0.1) return Buffer.concat([picture, randomBytes(8)]);
    if (dice < 0.3) return pick(repeated);
    // These have more than one part by every method, and so are assembled in the store.
    return randomBytes(dice < 0.34 ? 9_000_000 : 1 + Math.floor(Math.random() * 200_000));
  }

  async function verify(id, hash) {
    const response = await person.send(
      'GET',
      id.startsWith(S3_FOLDER) ? `/api/files/stat?path=${id}` : `/api/assets/${id}`,
    );
    const text = await response.text();
    if (!response.ok) throw new DataLoss(`The acknowledged file ${id} is gone: ${text}`);
    const asset = JSON.parse(text);
    const original = await (await fetch(asset.original.url)).bytes();
    const published = await (await fetch(asset.url)).bytes();
    if (sha256(original) !== hash || published.length !== asset.size)
      throw new DataLoss(`The acknowledged file ${id} came back with other bytes.`);
    totals.verified++;
    return asset;
  }

  async function upload() {
    const bytes = newContent();
    kept.set(await pick(UPLOAD_METHODS)(person, bytes, s3), sha256(bytes));
    totals.acknowledged++;
  }

  /** Reads a file back before purging it, so that every acknowledged file is verified: here or at the end. */
  async function purge() {
    const [id, hash] = pick([...kept]);
    kept.delete(id);
    const asset = await verify(id, hash).catch((error) => {
      kept.set(id, hash);
      throw error;
    });
    await expectStatus(person.send('DELETE', `/api/assets/${asset.id}?permanent=true`), 204);
    purged.add(asset.id);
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
