// Checks that uploads and downloads get through a proxy.
import { formatBytes, KiB } from '../../../shared/lib/bytes.ts';
import { failure, ok, type Result, warning } from '../findings.ts';
import { METHOD_HEADER, PART_SIZE, REQUEST_HEADERS, RESPONSE_HEADERS } from './protocol.ts';
import type { ProbeClient } from './request.ts';

const METHODS = ['HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];
/** Below nginx's default limit, so that buffering can be tested whatever the limit is. */
const SMALL_BODY = 512 * KiB;
const TOO_LARGE = 413;

export const LIFT_BODY_LIMIT =
  'Remove the proxy\'s limit on the size of a request. In nginx, set "client_max_body_size 0;".';

export async function checkBodySize(
  client: ProbeClient,
  largestUpload: number,
  signal: AbortSignal,
): Promise<Result> {
  const partSize = Math.min(PART_SIZE, largestUpload);
  const isRefused = async (declaredSize: number): Promise<boolean> =>
    (await client.sendUnlessHeld('first-bytes', { signal, method: 'POST', declaredSize }))?.status ===
    TOO_LARGE;
  const refusesPart = failure(
    `A request of ${formatBytes(partSize)} does not get through, so larger uploads fail.`,
    LIFT_BODY_LIMIT,
  );
  const refusesLargest = await isRefused(largestUpload);
  if (refusesLargest && (await isRefused(partSize))) return refusesPart;
  // Some proxies ignore the declared size, and count the bytes instead.
  const reply = await client.send('echo', { signal, method: 'POST', body: Buffer.alloc(partSize) });
  if (client.readEcho(reply)?.bodySize !== partSize) return refusesPart;
  return refusesLargest
    ? warning(
        `The proxy refuses a request of ${formatBytes(largestUpload)}, which MAX_UPLOAD_SIZE allows. Uploads in parts of ${formatBytes(partSize)} still work.`,
        LIFT_BODY_LIMIT,
      )
    : ok(
        `A request of ${formatBytes(partSize)} arrived whole, and one that declared ${formatBytes(largestUpload)} was not refused.`,
      );
}

export async function checkRequestBuffering(client: ProbeClient, signal: AbortSignal): Promise<Result> {
  const reply = await client.sendUnlessHeld('first-bytes', {
    signal,
    method: 'POST',
    declaredSize: SMALL_BODY,
  });
  const fix =
    'Make the proxy stream requests. In nginx, set "proxy_request_buffering off;" and "proxy_http_version 1.1;".';
  if (!reply)
    return warning(
      'The proxy holds an upload back until it has all of it, so an interrupted request cannot resume where it stopped.',
      fix,
    );
  return client.readEcho(reply)
    ? ok('Uploads are streamed.')
    : warning(`The start of an upload got status ${reply.status} instead of reaching the service.`, fix);
}

export async function checkResponseBuffering(client: ProbeClient, signal: AbortSignal): Promise<Result> {
  const reply = await client.sendUnlessHeld('slow', { signal, stopsEarly: true });
  return reply?.status === 200
    ? ok('Downloads are streamed.')
    : warning(
        'The proxy holds responses back. Large downloads may fill its disk, and clients may time out during slow work.',
        'Make the proxy stream responses. In nginx, set "proxy_buffering off;".',
      );
}

export async function checkRange(client: ProbeClient, signal: AbortSignal): Promise<Result> {
  const { status, text } = await client.send('range', { signal, headers: { range: 'bytes=0-1' } });
  return status === 206 && text === '01'
    ? ok('A range request gets its range.')
    : failure(
        `A request for two bytes got status ${status} and ${text.length} bytes, so Safari plays no video and downloads cannot resume.`,
        'Make the proxy pass on the Range header. nginx drops it where "proxy_cache" is on.',
      );
}

export async function checkMethods(client: ProbeClient, signal: AbortSignal): Promise<Result> {
  const lost: string[] = [];
  for (const method of METHODS) {
    const { headers } = await client.send('echo', { signal, method });
    if (headers[METHOD_HEADER] !== method) lost.push(method);
  }
  return lost.length === 0
    ? ok('Every method arrives.')
    : failure(
        `Requests with ${lost.join(', ')} do not reach the service with that method.`,
        `Let the proxy and any firewall pass on GET, ${METHODS.join(', ')}. In nginx, look for "limit_except" and "proxy_cache_convert_head".`,
      );
}

export async function checkHeaders(client: ProbeClient, signal: AbortSignal): Promise<Result> {
  const reply = await client.send('echo', { signal, headers: REQUEST_HEADERS[client.port] });
  const fix = 'Make the proxy pass on all headers unchanged, in both directions.';
  const echo = client.readEcho(reply);
  if (!echo) return failure(`A request with the headers of an upload got status ${reply.status}.`, fix);
  const lostOnReturn = Object.entries(RESPONSE_HEADERS[client.port]).filter(
    ([name, value]) => reply.headers[name] !== value,
  );
  const lost = [...echo.lostHeaders, ...lostOnReturn.map(([name]) => `${name} (in responses)`)];
  if (lost.length === 0) return ok('The headers that uploads need arrive in both directions.');
  if (lost.every((name) => name.includes('_')))
    return warning(
      'The proxy drops headers with an underscore, so S3 requests with such a metadata name fail.',
      'In nginx, set "underscores_in_headers on;" in the http block.',
    );
  return failure(`The proxy drops or changes these headers: ${lost.join(', ')}.`, fix);
}

export async function checkPaths(client: ProbeClient, signal: AbortSignal): Promise<Result> {
  // In an S3 key, an empty segment and dots are ordinary text.
  const suffix = `/a%2Fb%20%C3%A9%2B${client.port === 's3' ? '//c/../d' : ''}/e.jpg`;
  const reply = await client.send('echo', { signal }, suffix);
  const arrived = client.readEcho(reply)?.path;
  if (arrived === client.path('echo', suffix)) return ok('A path with an encoded slash arrives unchanged.');
  const outcome = arrived
    ? `arrived as ${arrived.slice(client.path('echo').length)}`
    : `got status ${reply.status}`;
  return failure(
    `A path that ends in ${suffix} ${outcome}.`,
    'Make the proxy pass on every path unchanged. In nginx, write "proxy_pass" with no path, not even a slash, and remove locations that match file extensions. In Apache, use "AllowEncodedSlashes NoDecode" and "nocanon".',
  );
}
