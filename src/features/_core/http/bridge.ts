// Converts between node:http's objects and the Fetch API's Request and Response.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { AppError, errorCode } from '../errors.ts';
import { mayFree, paceCollector } from '../memory/index.ts';
import { problemResponse } from './problem.ts';
import { repairPathEscapes } from './target.ts';

const READ_STALL_SECONDS = 60;
const WRITE_STALL_SECONDS = 300;
const LINGER_MS = 30_000;

const traffic = new WeakMap<ServerResponse, { received: number; sent: number }>();

/** How many bytes of the request's body and of the response's body have been transferred so far. */
export function getTraffic(res: ServerResponse): { received: number; sent: number } {
  const counts = traffic.get(res) ?? { received: 0, sent: 0 };
  traffic.set(res, counts);
  return counts;
}

function incomplete(reason: string, cause?: unknown): AppError {
  return new AppError('body_incomplete', `The request ended before its body did: ${reason}.`, {
    cause,
  });
}

/** Reads only when asked, so a client that sent `Expect: 100-continue` can be refused before it sends. */
export function streamBody(req: IncomingMessage, res: ServerResponse): ReadableStream<Uint8Array> {
  let chunks: AsyncIterator<Uint8Array> | undefined;
  let stalled = false;
  const counts = getTraffic(res);

  function pass(controller: ReadableStreamDefaultController<Uint8Array>, chunk: Uint8Array): void {
    counts.received += chunk.length;
    paceCollector(chunk.length, counts.received);
    mayFree(chunk);
    controller.enqueue(chunk);
  }

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    // A small body has often arrived whole by now, and then needs no iterator and no time limit.
    if (!chunks && req.complete && !req.destroyed) {
      for (let chunk = req.read(); chunk; chunk = req.read()) pass(controller, chunk);
      return controller.close();
    }
    if (!chunks) {
      if (/100-continue/i.test(req.headers.expect ?? '') && !res.headersSent) res.writeContinue();
      chunks = req.iterator({ destroyOnReturn: false });
      res.once('finish', () =>
        chunks?.return?.().then(
          () => req.resume(),
          () => {},
        ),
      );
    }
    const timer = setTimeout(() => {
      stalled = true;
      req.destroy();
    }, READ_STALL_SECONDS * 1000);
    try {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else pass(controller, value);
    } catch (error) {
      controller.error(
        incomplete(
          stalled ? `nothing came for ${READ_STALL_SECONDS} seconds` : 'the connection closed',
          error,
        ),
      );
    } finally {
      clearTimeout(timer);
    }
  }
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

export function toRequest(req: IncomingMessage, res: ServerResponse, origin: string): Request {
  const headers = new Headers();
  for (const [name, value] of Object.entries(req.headers)) headers.set(name, String(value));
  const method = req.method ?? 'GET';
  const hasBody =
    method !== 'GET' &&
    method !== 'HEAD' &&
    (headers.has('content-length') || headers.has('transfer-encoding'));
  return new Request(origin + repairPathEscapes(req.url ?? '/'), {
    method,
    headers,
    body: hasBody ? streamBody(req, res) : null,
  });
}

/**
 * Discards the rest of a refused body for a while. Closing at once would reset the connection,
 * and many clients would then report that instead of our response.
 */
function linger(req: IncomingMessage): void {
  if (req.complete) return;
  const timer = setTimeout(() => req.complete || req.destroy(), LINGER_MS).unref();
  req.once('end', () => clearTimeout(timer)).resume();
}

function copyHeaders(response: Response, res: ServerResponse): void {
  for (const [name, value] of response.headers) if (name !== 'set-cookie') res.setHeader(name, value);
  const cookies = response.headers.getSetCookie();
  if (cookies.length > 0) res.setHeader('set-cookie', cookies);
}

/** Streams a response that declares its Content-Length. Any other is read whole, to learn its length. */
export async function sendResponse(
  req: IncomingMessage,
  res: ServerResponse,
  response: Response,
): Promise<void> {
  const hasBody = response.status !== 204 && response.status !== 304 && req.method !== 'HEAD';
  if (hasBody && response.headers.has('content-length') && response.body) {
    await sendStream(res, response, response.body.getReader());
  } else {
    const body = hasBody ? await response.bytes() : undefined;
    copyHeaders(response, res);
    if (body) res.setHeader('content-length', body.length);
    res.writeHead(response.status).end(body);
    getTraffic(res).sent += body?.length ?? 0;
  }
  linger(req);
}

/** Resolves once the socket has no more use for the chunk's memory, or has closed. */
function write(res: ServerResponse, chunk: Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => res.destroy(), WRITE_STALL_SECONDS * 1000);
    const done = (): void => {
      clearTimeout(timer);
      res.off('close', done);
      resolve();
    };
    res.on('close', done).write(chunk, done);
  });
}

/** The headers wait for the first chunk, so a source that cannot be opened still gets a proper error response. */
async function sendStream(
  res: ServerResponse,
  response: Response,
  reader: ReadableStreamDefaultReader<Uint8Array>,
): Promise<void> {
  // A page of another origin needs these to read such an error.
  for (const [name, value] of response.headers)
    if (name.startsWith('access-control-')) res.setHeader(name, value);
  let remaining = Number(response.headers.get('content-length'));
  try {
    while (!res.destroyed) {
      const { done, value } = await reader.read();
      if (res.destroyed) return;
      remaining -= value?.length ?? 0;
      if (remaining < 0 || (done && remaining > 0))
        throw new AppError('object_corrupt', 'The stored bytes do not have the size on record.');
      if (!res.headersSent) {
        copyHeaders(response, res);
        res.writeHead(response.status);
      }
      if (done) return void res.end();
      getTraffic(res).sent += value.length;
      await write(res, value);
    }
  } finally {
    await reader.cancel();
  }
}

/** Responds to a request that the HTTP parser rejected. Most often that is curl, sending a name in a URL as it was typed. */
export async function refuseUnparsed(error: Error, socket: Duplex): Promise<void> {
  const code = errorCode(error) ?? '';
  if (!code.startsWith('HPE_') || code === 'HPE_INVALID_EOF_STATE' || !socket.writable)
    return void socket.destroy();
  const reason =
    code === 'HPE_INVALID_URL'
      ? 'The URL has characters that must be percent-encoded, such as spaces or accents.'
      : `The request is not valid HTTP (${code}).`;
  const body = await problemResponse(new AppError('malformed_request', reason)).text();
  const head = [
    'HTTP/1.1 400 Bad Request',
    'Connection: close',
    'Content-Type: application/problem+json',
    `Content-Length: ${body.length}`,
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
