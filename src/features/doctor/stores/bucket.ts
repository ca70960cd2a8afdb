// Looks at an S3 bucket or an Azure container from outside, as a browser or a stranger would.
import type { StoreInspector } from '../../_core/blobs/inspector.ts';
import { type Config, DEFAULT_STORE } from '../../_core/config/index.ts';
import { type ClockReading, readDateHeader } from '../clock.ts';
import { type Checks, describeError, failure, ok, type Result, skipped, warning } from '../findings.ts';

async function checkPublicEndpoint(
  store: StoreInspector,
  url: string,
  marker: string | undefined,
  signal: AbortSignal,
  clocks: ClockReading[],
): Promise<Result> {
  const { origin } = new URL(url);
  const setting = store.name === DEFAULT_STORE ? 'S3_PUBLIC_ENDPOINT' : '"publicEndpoint" in STORES_FILE';
  const fix =
    store.config.driver === 's3'
      ? `Set ${setting} to the address at which browsers reach the same S3 server. A proxy in front of that server must pass on the Host header and the path unchanged.`
      : "Check the connection string's endpoint and key.";
  const askedAt = Date.now();
  const response = await fetch(url, { signal, redirect: 'manual' }).catch(describeError);
  // A container or a private network may have no route to an address that browsers do reach.
  if (typeof response === 'string')
    return warning(`This machine cannot reach ${origin}, where browsers are sent: ${response}`, fix);
  clocks.push(...readDateHeader(`the store "${store.name}"`, response.headers.get('date'), askedAt));
  const text = (await response.text()).trim();
  const isSameStore = marker === undefined ? /NoSuchKey|BlobNotFound/.test(text) : text === marker;
  return isSameStore
    ? ok(`A presigned URL works at ${origin}.`)
    : failure(`A presigned URL at ${origin} did not reach this store (status ${response.status}).`, fix);
}

async function checkPrivacy(
  signedUrl: string,
  marker: string | undefined,
  signal: AbortSignal,
): Promise<Result> {
  const object = Object.assign(new URL(signedUrl), { search: '' });
  const read = (url: URL): Promise<string> =>
    fetch(url, { signal, redirect: 'manual' }).then((response) => response.text());
  const [content, listing] = await Promise.all([read(object), read(new URL('./?max-keys=1', object))]);
  const isReadable = content.trim() === marker;
  if (isReadable || listing.includes('<ListBucketResult'))
    return failure(
      `Anyone can ${isReadable ? 'read the objects of' : 'list'} this store without credentials.`,
      "Remove the bucket's public policy or ACL, or turn on the provider's block on public access. The service decides who may read a file, and a CDN pulls from the service.",
    );
  return marker === undefined
    ? skipped('The store has no marker yet with which to test reading without credentials.')
    : ok('The store refuses requests without credentials.');
}

export async function checkBucket(
  checks: Checks,
  config: Config,
  store: StoreInspector,
  marker: string | undefined,
  clocks: ClockReading[],
): Promise<void> {
  const retry = 'Check that this machine can reach the store, and run this command again.';
  if (store.takesDirectUploads)
    await checks.run('cors', retry, async () => {
      const refused: string[] = [];
      for (const origin of new Set([config.appUrl, ...config.allowedOrigins]))
        if (!(await store.allowsUploadsFrom(origin))) refused.push(origin);
      return refused.length === 0
        ? ok('The CORS rules let browsers upload directly.')
        : failure(
            `The bucket's CORS rules refuse uploads from pages of ${refused.join(' and ')}.`,
            `Run "stowage stores check ${store.name} --set-cors".`,
          );
    });
  const url = await checks.attempt(
    'public-endpoint',
    retry,
    async () => (await store.presignMarker()) ?? null,
  );
  const works =
    url &&
    (await checks.run('public-endpoint', retry, (signal) =>
      checkPublicEndpoint(store, url, marker, signal, clocks),
    ));
  if (works) await checks.run('private', retry, (signal) => checkPrivacy(url, marker, signal));
  else
    checks.add('private', skipped('Access without credentials is tested only where a presigned URL works.'));
}
