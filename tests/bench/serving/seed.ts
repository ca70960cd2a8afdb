import { randomBytes } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { newId, newToken, sha256Hex } from '../../../src/features/_core/ids.ts';
import { insertAll, seedFiles } from '../../support/seed.ts';
import { inLanes } from '../measure.ts';

const SIZE = 30_000;
const BATCH = 5000;

/** Each file is its number in eight digits, followed by these bytes. The load generator checks both. */
export const FILLER = randomBytes(SIZE - 8);
const bytesOf = (number) => Buffer.concat([Buffer.from(String(number).padStart(8, '0')), FILLER]);

export function writeInto(folder, key, bytes) {
  mkdirSync(dirname(join(folder, key)), { recursive: true });
  writeFileSync(join(folder, key), bytes);
}

function s3Of(env) {
  return new Bun.S3Client({
    bucket: env.S3_BUCKET,
    endpoint: env.S3_ENDPOINT,
    region: env.S3_REGION,
    accessKeyId: env.S3_ACCESS_KEY,
    secretAccessKey: env.S3_SECRET_KEY,
  });
}

/**
 * Writes different public files straight into the store and the database, as copies of one real upload. With a
 * remote store, `folder` gets them too, for nginx. Returns each file's number, store key, URL key and path.
 */
export async function seedPublicFiles({ db, env, person }, count, folder) {
  const asset = await person.upload('template.bin', bytesOf(-1), { isPublic: true });
  const row = (table, column, id) =>
    db.selectFrom(table).selectAll().where(column, '=', id).executeTakeFirstOrThrow();
  const { blobId, bucketId } = await row('assets', 'id', asset.id);
  const [blob, location] = [await row('blobs', 'id', blobId), await row('blobLocations', 'blobId', blobId)];
  const s3 = env.S3_BUCKET && s3Of(env);
  const files = [];
  for (let start = 0; start < count; start += BATCH) {
    const batch = [];
    await inLanes(16, Math.min(BATCH, count - start), async (offset) => {
      const number = start + offset;
      const [bytes, id] = [bytesOf(number), newId()];
      const key = `${id.slice(-2)}/${id}`;
      const path = `shop/${number % 100}/${number}.bin`;
      batch.push({ number, key, path, bucketId, blobId: id, urlKey: newToken(), sha256: sha256Hex(bytes) });
      writeInto(folder, key, bytes);
      if (s3) await s3.write(key, bytes);
    });
    await db.transaction().execute(async (trx) => {
      await insertAll(
        trx,
        'blobs',
        batch.map(({ blobId, sha256 }) => ({ ...blob, id: blobId, sha256 })),
      );
      await insertAll(
        trx,
        'blobLocations',
        batch.map(({ blobId, key }) => ({ ...location, id: newId(), blobId, key })),
      );
    });
    await seedFiles(
      db,
      asset,
      batch.map(({ path, blobId, urlKey }) => ({ path, blobId, urlKey })),
    );
    files.push(...batch);
  }
  return files;
}
