import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DeleteObjectCommand, GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { s3Client } from './stacks.ts';

/** Changes a store behind the service's back. `null` deletes. */
export async function tamper({ env }, Key, Body) {
  const Bucket = env.S3_BUCKET;
  const path = join(env.LOCAL_STORAGE_PATH ?? '', 'blobs', Key);
  if (Bucket)
    await s3Client().send(
      Body === null ? new DeleteObjectCommand({ Bucket, Key }) : new PutObjectCommand({ Bucket, Key, Body }),
    );
  else if (Body === null) rmSync(path);
  else await Bun.write(path, Body);
}

export async function storedBytes({ env }, Key) {
  if (!env.S3_BUCKET) return Buffer.from(await Bun.file(join(env.LOCAL_STORAGE_PATH, 'blobs', Key)).bytes());
  const { Body } = await s3Client().send(new GetObjectCommand({ Bucket: env.S3_BUCKET, Key }));
  return Buffer.from(await Body.transformToByteArray());
}

/** The key of an asset's original, or of one of its variants. */
export async function keyOf({ db }, asset, recipe) {
  const { blobId } = await db
    .selectFrom('assets')
    .select('blobId')
    .where('id', '=', asset.id)
    .executeTakeFirstOrThrow();
  const variant =
    recipe &&
    (await db
      .selectFrom('variants')
      .select('blobId')
      .where('sourceId', '=', blobId)
      .where('recipe', '=', recipe)
      .executeTakeFirstOrThrow());
  return (
    await db
      .selectFrom('blobLocations')
      .select('key')
      .where('blobId', '=', variant?.blobId ?? blobId)
      .executeTakeFirstOrThrow()
  ).key;
}
