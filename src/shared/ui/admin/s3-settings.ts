import type { NewS3Key } from '../../../client/api.ts';

/** The text to paste into each client's configuration, by the client's name. */
export function s3Settings({ endpoint, accessKey, secret }: NewS3Key): Record<string, string> {
  const variables = `AWS_ACCESS_KEY_ID=${accessKey}
AWS_SECRET_ACCESS_KEY=${secret}
AWS_DEFAULT_REGION=us-east-1`;
  return {
    'Environment variables': `${variables}
AWS_REGION=us-east-1
AWS_ENDPOINT_URL=${endpoint}`,
    JavaScript: `new S3Client({
  endpoint: '${endpoint}',
  region: 'us-east-1',
  forcePathStyle: true,
  credentials: {
    accessKeyId: '${accessKey}',
    secretAccessKey: '${secret}',
  },
});`,
    Rails: `stowage:
  service: S3
  endpoint: ${endpoint}
  region: us-east-1
  force_path_style: true
  bucket: default
  access_key_id: ${accessKey}
  secret_access_key: "${secret}"`,
    Laravel: `${variables}
AWS_BUCKET=default
AWS_ENDPOINT=${endpoint}
AWS_USE_PATH_STYLE_ENDPOINT=true`,
    Django: `AWS_S3_ENDPOINT_URL = "${endpoint}"
AWS_S3_ADDRESSING_STYLE = "path"
AWS_STORAGE_BUCKET_NAME = "default"
AWS_S3_ACCESS_KEY_ID = "${accessKey}"
AWS_S3_SECRET_ACCESS_KEY = "${secret}"`,
    rclone: `[stowage]
type = s3
provider = Other
endpoint = ${endpoint}
access_key_id = ${accessKey}
secret_access_key = ${secret}`,
  };
}
