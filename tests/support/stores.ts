import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newBucket, scratchFolder } from './stacks.ts';

export function storesFile(stores) {
  const path = join(scratchFolder(), 'stores.json');
  writeFileSync(path, JSON.stringify({ stores }));
  return path;
}

/** A store's entry for the file, and in `env` what the tests' own helpers need to look into it. */
export async function newStore(driver) {
  if (driver === 'local') {
    const LOCAL_STORAGE_PATH = scratchFolder();
    return { entry: { driver, paths: [join(LOCAL_STORAGE_PATH, 'blobs')] }, env: { LOCAL_STORAGE_PATH } };
  }
  const env = await newBucket();
  const {
    S3_BUCKET: bucket,
    S3_ENDPOINT: endpoint,
    S3_REGION: region,
    S3_ACCESS_KEY: accessKey,
    S3_SECRET_KEY: secretKey,
  } = env;
  return { entry: { driver, bucket, endpoint, region, accessKey, secretKey }, env };
}
