import type { StoreConfig } from '../_core/config/index.ts';
import { errorMessage, hasCode } from '../_core/errors.ts';

/** Store errors that retrying cannot fix, each with the setting that causes it. */
const WRONG_SETTINGS: [RegExp, string][] = [
  [/NoSuchBucket|InvalidBucketName/, 'S3_BUCKET must name a bucket that exists'],
  [/InvalidAccessKeyId|CredentialsProviderError/, 'S3_ACCESS_KEY must be a key that the S3 server knows'],
  [/SignatureDoesNotMatch/, 'S3_SECRET_KEY must be the secret of S3_ACCESS_KEY'],
  [/AccessDenied/, 'S3_ACCESS_KEY must be allowed to list, read, write and delete in S3_BUCKET'],
  [/PermanentRedirect|AuthorizationHeaderMalformed/, "S3_REGION must be the bucket's region"],
  [/ContainerNotFound/, 'AZURE_CONTAINER must name a container that exists'],
  [
    /Azure: Auth/,
    'AZURE_CONNECTION_STRING must hold a key of the storage account, or an unexpired SAS that may read, write, delete and list',
  ],
  [/\((EACCES|EROFS|ENOTDIR)\)/, 'LOCAL_STORAGE_PATH must be a folder that Stowage can write to'],
];

export function findWrongSetting(error: unknown, store: string): string | undefined {
  return forStore(WRONG_SETTINGS.find(([pattern]) => pattern.test(errorMessage(error)))?.[1], store);
}

/** What to do about a failed step of `stores check`. */
export function adviceForStep(
  step: string,
  error: unknown,
  store: string,
  driver: StoreConfig['driver'],
): string | undefined {
  if (hasCode(error, 'versions_kept'))
    return driver === 's3'
      ? 'Allow the key s3:ListBucketVersions and s3:DeleteObjectVersion, and use a bucket without Object Lock or MFA delete. If the server still keeps versions, turn versioning off'
      : 'Turn blob versioning off for the storage account';
  if (hasCode(error, 'cannot_sign'))
    return forStore(
      'AZURE_CONNECTION_STRING must hold an AccountKey, or REDIRECT_DOWNLOADS_FROM must be unset',
      store,
    );
  if (step === 'set CORS' && /AccessDenied/.test(errorMessage(error)))
    return forStore(
      'S3_ACCESS_KEY must be allowed s3:GetBucketCORS and s3:PutBucketCORS for --set-cors',
      store,
    );
  return findWrongSetting(error, store);
}

function forStore(advice: string | undefined, store: string): string | undefined {
  return advice && store !== 'default'
    ? `In the store "${store}" of STORES_FILE, what stands for ${advice}`
    : advice;
}
