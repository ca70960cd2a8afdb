import { afterAll, beforeAll } from 'bun:test';
import { createHash, createHmac } from 'node:crypto';
import { request } from 'node:http';
import { S3 } from '@aws-sdk/client-s3';
import { SignatureV4 } from '@smithy/signature-v4';
import { freePort } from './ports.ts';
import { startService } from './service.ts';
import { newInstallation } from './stacks.ts';

/** The settings that turn the S3 API on. */
export const s3ApiSettings = () => ({ S3_API_PORT: String(freePort()) });

/** The environment for a client in another process. It has explicit keys, and looks for no others. */
export const clientEnvironment = ({ endpoint, accessKey, secret }) => ({
  AWS_ENDPOINT_URL: endpoint,
  AWS_ACCESS_KEY_ID: accessKey,
  AWS_SECRET_ACCESS_KEY: secret,
  AWS_REGION: 'us-east-1',
  AWS_DEFAULT_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
});

class Sha256 {
  constructor(key) {
    this.hash = key ? createHmac('sha256', key) : createHash('sha256');
  }
  update(data) {
    this.hash.update(data);
  }
  async digest() {
    return this.hash.digest();
  }
}

/** Amazon's own signer, so that no test checks Stowage's signatures against Stowage's code. */
export const createSigner = ({ accessKey, secret }, region = 'us-east-1') =>
  new SignatureV4({
    credentials: { accessKeyId: accessKey, secretAccessKey: secret },
    region,
    service: 's3',
    sha256: Sha256,
    uriEscapePath: false,
  });

/** Sends a request exactly as given, which `fetch` would not do for a path such as `/a/../b`. */
export function sendRaw(endpoint, method, path, headers = {}, body = undefined) {
  const { hostname, port } = new URL(endpoint);
  return new Promise((resolve, reject) => {
    request({ hostname, port, method, path, headers }, async (response) => {
      const text = Buffer.concat(await Array.fromAsync(response)).toString();
      const code = /<Error>.*?<Code>(\w+)</s.exec(text)?.[1];
      resolve({ status: response.statusCode, headers: response.headers, text, code });
    })
      .on('error', reject)
      .end(body);
  });
}

/** Clients for one key: the JavaScript SDK at its defaults, and `send` for requests that an SDK would not make. */
export function s3Clients(key, options = {}) {
  const { endpoint, accessKey, secret } = key;
  const credentials = { accessKeyId: accessKey, secretAccessKey: secret };

  async function sign(method, target, { headers, date } = {}) {
    const [path, search] = target.split(/\?(.*)/s);
    const unsigned = {
      method,
      path,
      query: Object.fromEntries(new URLSearchParams(search)),
      headers: { host: new URL(endpoint).host, 'x-amz-content-sha256': 'UNSIGNED-PAYLOAD', ...headers },
    };
    return (await createSigner(key).sign(unsigned, { signingDate: date })).headers;
  }

  return {
    ...key,
    sdk: new S3({
      endpoint,
      credentials,
      region: 'us-east-1',
      forcePathStyle: true,
      defaultsMode: 'legacy',
      ...options,
    }),
    sign,
    async send(method, target, { body, ...more } = {}) {
      return sendRaw(endpoint, method, target, await sign(method, target, more), body);
    },
  };
}

/** Makes an S3 key for the actor, or for the app with the id `appId`, and returns its clients. */
export async function newS3Key({ app, env }, actor, appId) {
  const key = await app.s3Keys.create(actor, 'test', appId);
  return s3Clients({ ...key, endpoint: `http://127.0.0.1:${env.S3_API_PORT}` });
}

let buckets = 0;

export async function newS3Bucket({ sdk }) {
  const Bucket = `bucket-${process.pid}-${Date.now()}-${++buckets}`;
  await sdk.createBucket({ Bucket });
  return Bucket;
}

/** As `useService`, with the S3 API on. `s3` has the clients of the admin's key. */
export function useS3Api(stack, settings, wrap) {
  const service = {};
  beforeAll(async () => {
    const env = await newInstallation(stack, { ...s3ApiSettings(), ...settings });
    Object.assign(service, await startService(env, wrap));
    service.admin = await service.person();
    service.s3 = await newS3Key(service, service.admin.actor);
  });
  afterAll(() => service[Symbol.asyncDispose]());
  return service;
}

/** The status and code with which an SDK call fails, such as `404 NoSuchKey`. */
export const failure = (call) =>
  call.then(
    () => 'no failure',
    (error) => `${error.$metadata?.httpStatusCode} ${error.name}`,
  );

/** The same for a response from `send`. A success has only its status. */
export const outcome = async (response) => {
  const { status, code } = await response;
  return code ? `${status} ${code}` : String(status);
};
