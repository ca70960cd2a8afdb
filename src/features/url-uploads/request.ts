import { lookup } from 'node:dns/promises';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { pipeline, type Readable } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { AppError, errorCode, errorMessage } from '../_core/errors.ts';
import { addressesFor, checkUrl, pinnedTarget, type Resolve } from '../webhooks/index.ts';
import { remoteFileName } from './file-name.ts';

export interface RemoteFile extends Disposable {
  filename: string;
  /** The size that the server announced, if any. */
  size: number | undefined;
  body: AsyncIterable<Uint8Array>;
}

export interface FetchOptions {
  allowsPrivate: boolean;
  resolve?: Resolve;
  /** How long the server may stay silent. */
  stallSeconds?: number;
  totalSeconds?: number;
}

const SETTING = 'FETCH_ALLOW_PRIVATE';
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const CAUSES: Record<string, string> = {
  ENOTFOUND: 'its host name is unknown',
  ECONNREFUSED: 'the server refused the connection',
  ECONNRESET: 'the connection was cut',
};

function fetchFailed(cause: string, details: { remoteStatus?: number } = {}): AppError {
  return new AppError('fetch_failed', `The URL could not be fetched: ${cause}.`, {
    details: { field: 'url', ...details },
  });
}

function toFetchError(error: unknown): AppError {
  if (error instanceof AppError) return error;
  return fetchFailed(CAUSES[errorCode(error) ?? ''] ?? errorMessage(error));
}

/** Limits each wait for the server, and the fetch as a whole. Time spent storing the bytes is not a stall. */
class Deadline {
  private readonly endsAt: number;

  constructor(
    private readonly stallSeconds: number,
    private readonly totalSeconds: number,
  ) {
    this.endsAt = Date.now() + totalSeconds * 1000;
  }

  async wait<Result>(work: Promise<Result>): Promise<Result> {
    const left = this.endsAt - Date.now();
    const cause =
      left < this.stallSeconds * 1000
        ? `it took more than ${this.totalSeconds} seconds`
        : `the server sent nothing for ${this.stallSeconds} seconds`;
    const timeUp = Promise.withResolvers<never>();
    const expire = (): void => timeUp.reject(fetchFailed(cause));
    const timer = setTimeout(expire, Math.max(0, Math.min(left, this.stallSeconds * 1000)));
    if (left <= 0) expire();
    try {
      return await Promise.race([timeUp.promise, work]);
    } catch (error) {
      throw toFetchError(error);
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Sends a GET to the first of the checked addresses that responds. */
async function get(url: URL, addresses: string[], signal: AbortSignal): Promise<IncomingMessage> {
  const headers = { host: url.host, 'user-agent': 'Stowage', accept: '*/*', 'accept-encoding': 'identity' };
  const send = url.protocol === 'https:' ? httpsRequest : httpRequest;
  let failure: unknown;
  for (const address of addresses) {
    signal.throwIfAborted();
    try {
      return await new Promise((resolve, reject) => {
        send({ ...pinnedTarget(url, address), headers, signal, agent: false }, (response) => {
          // The body's reader sees an error. Until it starts, one must not count as unhandled.
          resolve(response.on('error', () => {}));
        })
          .on('error', reject)
          .end();
      });
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** Some servers compress although they were asked not to. Size limits apply to the decoded bytes. */
function decode(response: IncomingMessage): Readable {
  const encoding = response.headers['content-encoding']?.trim().toLowerCase() ?? '';
  if (/^((x-)?gzip|deflate)$/.test(encoding)) return pipeline(response, createUnzip(), () => {});
  return encoding === 'br' ? pipeline(response, createBrotliDecompress(), () => {}) : response;
}

async function* readBody(body: Readable, size: number | undefined, deadline: Deadline): RemoteFile['body'] {
  const chunks: AsyncIterator<Uint8Array> = body[Symbol.asyncIterator]();
  let received = 0;
  for (let next = await deadline.wait(chunks.next()); !next.done; next = await deadline.wait(chunks.next())) {
    received += next.value.length;
    yield next.value;
  }
  if (size !== undefined && received !== size) throw fetchFailed('the connection was cut');
}

/**
 * Starts a download. The address guard checks the URL and each redirect, and the connection goes to the
 * very addresses that it checked.
 */
export async function openUrl(text: string, options: FetchOptions): Promise<RemoteFile> {
  const { allowsPrivate, resolve = (host) => lookup(host, { all: true }) } = options;
  const deadline = new Deadline(options.stallSeconds ?? 30, options.totalSeconds ?? 600);
  const connection = new AbortController();
  let url = checkUrl(text, allowsPrivate, SETTING);
  try {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const addresses = await deadline.wait(addressesFor(url, allowsPrivate, resolve, SETTING));
      const response = await deadline.wait(get(url, addresses, connection.signal));
      const { statusCode = 0, headers } = response;
      if (statusCode === 200 || statusCode === 203) {
        const body = decode(response);
        const length = body === response ? headers['content-length'] : undefined;
        const size = length === undefined ? undefined : Number(length);
        return {
          filename: remoteFileName(url, headers['content-disposition'], headers['content-type']),
          size,
          body: readBody(body, size, deadline),
          [Symbol.dispose]: () => void response.destroy(),
        };
      }
      response.destroy();
      if (!REDIRECTS.includes(statusCode) || !headers.location)
        throw fetchFailed(`the server responded with status ${statusCode}`, { remoteStatus: statusCode });
      url = checkUrl(URL.parse(headers.location, url.href)?.href ?? '', allowsPrivate, SETTING);
    }
    throw fetchFailed(`it redirects more than ${MAX_REDIRECTS} times`);
  } catch (error) {
    connection.abort();
    throw error;
  }
}
