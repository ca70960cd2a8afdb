// The S3 API's own port. Its requests never meet the app's routes, middleware or cookies.

import type { IncomingMessage, ServerResponse } from 'node:http';
import { getTraffic, sendResponse, streamBody, toRequest } from '../_core/http/bridge.ts';
import { type RequestSummary, toAppError } from '../_core/http/index.ts';
import {
  chooseRequestId,
  clientAddress,
  joinOtherRequests,
  type Listener,
  setHeaders,
  startServer,
} from '../_core/http/server.ts';
import type { Core } from '../_core/index.ts';
import type { Logger } from '../_core/logger.ts';
import type { ProbeEndpoint } from '../doctor/index.ts';
import type { S3Keys } from './keys/service.ts';
import type { ObjectServices, Reply } from './operations/call.ts';
import { requireNullVersion } from './operations/call.ts';
import { corsHeaders, preflight } from './operations/cors.ts';
import { findOperation, isFormUpload } from './operations/index.ts';
import { postObject } from './operations/post-object.ts';
import { refuseUnsupportedHeaders } from './protocol/headers.ts';
import { mergeQueryHeaders, parseRequest, type S3Request, splitOnce } from './protocol/request.ts';
import { toS3Error } from './protocol/translate-error.ts';
import { errorReply, Responder } from './responder.ts';
import { readSignature, type Signature, statedAccessKey } from './signatures/index.ts';

export interface S3Services extends ObjectServices {
  core: Pick<Core, 'config' | 'log'>;
  s3Keys: S3Keys;
}

interface Exchange {
  req: IncomingMessage;
  res: ServerResponse;
  responder: Responder;
  log: Logger;
  /** What the log says of the request. It has no query, since a presigned one is a credential. */
  entry: { operation?: string; bucket?: string; code?: string };
}

/** Room for a key and a copy's source of 1,024 escaped bytes each, with metadata and tags. */
const MAX_HEADER_SIZE = 32_768;

/** Sets the CORS headers for a request from a browser, and returns them. */
async function applyCors(
  services: S3Services,
  request: S3Request,
  res: ServerResponse,
): Promise<Record<string, string> | undefined> {
  const { method, bucket, headers } = request;
  // Also without Origin, or a browser would reuse an image that it has cached for a later fetch().
  res.setHeader('vary', 'Origin, Access-Control-Request-Headers, Access-Control-Request-Method');
  if (!headers.has('origin') || !bucket) return undefined;
  // Organisations may have buckets of the same name, and only an access key says which one is meant.
  const organisationId = await services.s3Keys.findOrganisationId(statedAccessKey(request));
  const rules = await services.objectBuckets.findCors(bucket, organisationId);
  const allowed = corsHeaders(rules ?? [], method, headers);
  setHeaders(res, allowed ?? {});
  return allowed;
}

/** The body, which is asked for with `100 Continue` only when an operation starts to read it. */
function openBody({ req, res }: Exchange): ReadableStream<Uint8Array> {
  // boto3 loses track of its connection unless it gets 100 for an empty body too.
  if (req.headers['content-length'] === '0' && /100-continue/i.test(req.headers.expect ?? '')) {
    res.writeContinue();
    req.headers.expect = undefined;
  }
  return streamBody(req, res);
}

async function dispatch(services: S3Services, endpoint: URL, exchange: Exchange): Promise<Reply> {
  const { req, res, responder, log, entry } = exchange;
  const body = openBody(exchange);
  const request = parseRequest(req, endpoint.hostname);
  entry.bucket = request.bucket;
  const allowed = await applyCors(services, request, res);
  if (request.method === 'OPTIONS') return preflight(request.headers, allowed);

  async function authenticate(signature: Signature): ReturnType<S3Keys['authenticate']> {
    const { actor, verifier } = await services.s3Keys.authenticate(signature);
    return {
      actor: { ...actor, address: clientAddress(req, services.core.config.trustedProxies) },
      verifier,
    };
  }
  const common = { ...request, body, services, log, endpoint: endpoint.origin };
  if (isFormUpload(request)) {
    entry.operation = 'PostObject';
    return postObject({ ...common, authenticate });
  }
  const caller = await authenticate(readSignature(request));
  const headers = mergeQueryHeaders(request);
  const operation = findOperation(request, headers);
  entry.operation = operation.name;
  refuseUnsupportedHeaders(headers);
  requireNullVersion(request.query.get('versionId'));
  return operation.run({ ...common, ...caller, headers, keepAlive: () => responder.keepAlive() });
}

/** Listens on S3_API_PORT. Returns nothing while that is not set. */
export async function listenForS3(
  services: S3Services,
  probes: ProbeEndpoint,
  observe: (summary: RequestSummary) => void,
): Promise<Listener | undefined> {
  const { config } = services.core;
  if (!config.s3Api) return undefined;
  const endpoint = new URL(config.s3Api.url);

  async function handle(req: IncomingMessage, res: ServerResponse): Promise<void> {
    const started = performance.now();
    const requestId = chooseRequestId(req);
    const closed = new Promise((resolve) => res.once('close', resolve));
    const log = services.core.log.child({ requestId });
    const responder = new Responder(req, res);
    const entry: Exchange['entry'] = {};
    setHeaders(res, { 'x-amz-request-id': requestId, 'x-content-type-options': 'nosniff' });
    await joinOtherRequests();
    try {
      await responder.send(await dispatch(services, endpoint, { req, res, responder, log, entry }));
    } catch (thrown) {
      const error = toS3Error(toAppError(thrown, log));
      entry.code = error.s3Code;
      if (responder.canSend)
        await responder.send(errorReply(error, splitOnce(req.url ?? '', '?')[0], requestId));
      else res.destroy();
    }
    await closed;
    const ms = performance.now() - started;
    const outcome = { method: req.method ?? '', path: 's3', status: res.statusCode };
    observe({ ...outcome, seconds: ms / 1000, ...getTraffic(res) });
    const isDownload = entry.operation === 'GetObject' && !entry.code;
    log[isDownload ? 'debug' : 'info']({ ...outcome, ...entry, ms: Math.round(ms) }, 'request');
  }

  async function handleProbe(req: IncomingMessage, res: ServerResponse): Promise<void> {
    const address = clientAddress(req, config.trustedProxies);
    const request = toRequest(req, res, endpoint.origin);
    await sendResponse(
      req,
      res,
      await probes.respond(request, { port: 's3', clientAddress: address, target: req.url }),
    );
  }

  return startServer(
    { host: config.host, port: config.s3Api.port, setting: 'S3_API_PORT' },
    services.core.log,
    {
      handle: (req, res) => (probes.matches(req.url ?? '') ? handleProbe : handle)(req, res),
      options: { maxHeaderSize: MAX_HEADER_SIZE, optimizeEmptyRequests: false },
      // S3 ignores an Expect header that it does not know.
      configure: (server) => server.on('checkExpectation', (req, res) => server.emit('request', req, res)),
    },
  );
}
