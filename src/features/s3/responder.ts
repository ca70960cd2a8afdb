import type { IncomingMessage, ServerResponse } from 'node:http';
import { getTraffic, sendResponse } from '../_core/http/bridge.ts';
import { streamResponse } from '../_core/http/index.ts';
import { setHeaders } from '../_core/http/server.ts';
import type { Reply } from './operations/call.ts';
import type { S3Error } from './protocol/errors.ts';
import { renderXml, XML_DECLARATION } from './protocol/xml.ts';

const KEEP_ALIVE_INTERVAL_MS = 2000;
const XML_TYPE = { 'content-type': 'application/xml' };

export function errorReply(error: S3Error, resource: string, requestId: string): Reply {
  const { status, s3Code, message, elements } = error;
  return {
    status,
    headers: {
      'cache-control': 'no-store',
      ...(status === 416 &&
        'ActualObjectSize' in elements && { 'content-range': `bytes */${elements.ActualObjectSize}` }),
    },
    xml: ['Error', { Code: s3Code, Message: message, ...elements, Resource: resource, RequestId: requestId }],
  };
}

/** Sends the response to one request. */
export class Responder {
  private timer: Timer | undefined;
  private isXmlStarted = false;

  constructor(
    private readonly req: IncomingMessage,
    private readonly res: ServerResponse,
  ) {}

  /** False once a part of an object has been sent, when an error can only be shown by closing the connection. */
  get canSend(): boolean {
    return this.isXmlStarted || !this.res.headersSent;
  }

  /**
   * Keeps a client from timing out during slow work, as S3 does: status 200 goes out early, followed by
   * spaces until the document is ready. S3 clients know that such a document can be an error.
   */
  keepAlive(): void {
    this.timer ??= setInterval(() => {
      if (this.res.destroyed) return;
      if (this.isXmlStarted) this.res.write(' ');
      else this.res.writeHead(200, XML_TYPE).write(XML_DECLARATION);
      this.isXmlStarted = true;
    }, KEEP_ALIVE_INTERVAL_MS);
  }

  async send({ status = 200, headers = {}, xml, body }: Reply): Promise<void> {
    const { req, res } = this;
    clearInterval(this.timer);
    const document = xml && renderXml(...xml);
    if (this.isXmlStarted) {
      getTraffic(res).sent += Buffer.byteLength(document ?? '');
      return void res.end(document);
    }
    // A client that was not asked for its body will not send it, and its next request would be read as that body.
    if (/100-continue/i.test(req.headers.expect ?? '') && !req.complete && getTraffic(res).received === 0)
      res.setHeader('connection', 'close');
    if (body) {
      const texts = Object.entries(headers).map(([name, value]) => [name, String(value)]);
      const size = Number(headers['content-length']);
      return sendResponse(
        req,
        res,
        streamResponse(body, size, { status, headers: Object.fromEntries(texts) }),
      );
    }
    setHeaders(res, { ...headers, ...(document && XML_TYPE) });
    await sendResponse(
      req,
      res,
      new Response(document ? Buffer.from(XML_DECLARATION + document) : null, { status }),
    );
  }
}
