import {
  GetBucketCorsCommand,
  GetObjectCommand,
  PutBucketCorsCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import type { S3Config } from '../config/index.ts';
import { withTimeout } from './parts.ts';
import { createS3Client, s3Fault, s3Reason } from './s3-client.ts';
import type { S3Upload } from './s3-multipart.ts';
import type { DirectAccess, GetGrant, PutGrant } from './types.ts';

const RULE_ID = 'stowage';
const RESPONSE_SECONDS = 15;
/** Stands in for "any origin" in a preflight request. */
const SOME_ORIGIN = 'https://any.example';

export class S3DirectAccess implements DirectAccess {
  /** A signature covers the host, so it must be made for the one that browsers use. */
  private readonly publicClient: S3Client;
  private readonly bucket: string;

  constructor(
    config: S3Config,
    private readonly client: S3Client,
  ) {
    this.bucket = config.bucket;
    this.publicClient = config.publicEndpoint ? createS3Client(config, config.publicEndpoint) : client;
  }

  presignPut(key: string, grant: PutGrant): Promise<string> {
    return this.presign(this.publicClient, key, grant);
  }

  presignPart(
    part: S3Upload & { PartNumber: number },
    { size, seconds }: Pick<PutGrant, 'size' | 'seconds'>,
  ): Promise<string> {
    const command = new UploadPartCommand({ ...part, ContentLength: size });
    const signableHeaders = new Set(['content-length']);
    return getSignedUrl(this.publicClient, command, { expiresIn: seconds, signableHeaders }).catch(s3Fault);
  }

  presignGet(Key: string, { seconds, contentType, contentDisposition }: GetGrant): Promise<string> {
    const command = new GetObjectCommand({
      Bucket: this.bucket,
      Key,
      ResponseContentType: contentType,
      ResponseContentDisposition: contentDisposition,
    });
    return getSignedUrl(this.publicClient, command, { expiresIn: seconds }).catch(s3Fault);
  }

  async allows(wanted: string): Promise<boolean> {
    const origin = wanted === '*' ? SOME_ORIGIN : wanted;
    const url = await this.presign(this.client, 'cors-check', {
      size: 0,
      contentType: undefined,
      seconds: 60,
    });
    const headers = {
      origin,
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'content-type',
    };
    const response = await withTimeout(RESPONSE_SECONDS, ({ abortSignal }) =>
      fetch(url, { method: 'OPTIONS', headers, signal: abortSignal }),
    ).catch(s3Fault);
    return response.ok && ['*', origin].includes(response.headers.get('access-control-allow-origin') ?? '');
  }

  async allow(origins: string[]): Promise<void> {
    const Bucket = this.bucket;
    await withTimeout(RESPONSE_SECONDS, async (limit) => {
      const present = await this.client.send(new GetBucketCorsCommand({ Bucket }), limit).catch((error) => {
        if (s3Reason(error) !== 'NoSuchCORSConfiguration') throw error;
      });
      const others = present?.CORSRules?.filter((rule) => rule.ID !== RULE_ID) ?? [];
      const ours = {
        ID: RULE_ID,
        AllowedOrigins: origins,
        AllowedMethods: ['PUT', 'GET'],
        AllowedHeaders: ['*'],
        ExposeHeaders: ['ETag'],
        MaxAgeSeconds: 3600,
      };
      const command = new PutBucketCorsCommand({
        Bucket,
        CORSConfiguration: { CORSRules: [ours, ...others] },
      });
      // Servers other than Amazon's know no checksum but Content-MD5 for this call.
      command.middlewareStack.add(
        (next) => (args) => {
          const request = args.request as { body: string; headers: Record<string, string> };
          request.headers['content-md5'] = Bun.CryptoHasher.hash('md5', request.body, 'base64');
          return next(args);
        },
        { step: 'build' },
      );
      await this.client.send(command, limit);
    }).catch(s3Fault);
  }

  private presign(client: S3Client, key: string, { size, contentType, seconds }: PutGrant): Promise<string> {
    const command = new PutObjectCommand({
      Bucket: this.bucket,
      Key: key,
      ContentLength: size,
      ContentType: contentType,
    });
    const signableHeaders = new Set(contentType ? ['content-length', 'content-type'] : ['content-length']);
    return getSignedUrl(client, command, { expiresIn: seconds, signableHeaders }).catch(s3Fault);
  }
}
