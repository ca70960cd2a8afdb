import { errorMessage } from '../_core/errors.ts';

/** Answers from a store that no waiting will change, with the setting behind each. */
const WRONG_SETTINGS: [RegExp, string][] = [
  [/NoSuchBucket|InvalidBucketName/, 'S3_BUCKET must name a bucket that exists'],
  [/InvalidAccessKeyId|CredentialsProviderError/, 'S3_ACCESS_KEY must be a key that the S3 server knows'],
  [/SignatureDoesNotMatch/, 'S3_SECRET_KEY must be the secret of S3_ACCESS_KEY'],
  [/AccessDenied/, 'S3_ACCESS_KEY must be allowed to list, read, write and delete in S3_BUCKET'],
  [/PermanentRedirect|AuthorizationHeaderMalformed/, "S3_REGION must be the bucket's region"],
  [/ContainerNotFound/, 'AZURE_CONTAINER must name a container that exists'],
  [/Azure: Auth/, 'AZURE_CONNECTION_STRING must hold a key of the storage account'],
  [/\((EACCES|EROFS|ENOTDIR)\)/, 'LOCAL_STORAGE_PATH must be a folder that Stowage can write to'],
];

export function settingBehind(error: unknown, store: string): string | undefined {
  const advice = WRONG_SETTINGS.find(([answer]) => answer.test(errorMessage(error)))?.[1];
  return advice && store !== 'default'
    ? `In the store "${store}" of STORES_FILE, what stands for ${advice}`
    : advice;
}
