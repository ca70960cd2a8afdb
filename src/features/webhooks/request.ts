import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Webhook } from 'standardwebhooks';
import { pinnedTarget } from './guard.ts';

export interface Message {
  id: string;
  body: string;
  secret: string;
}

const TIMEOUT_SECONDS = 15;

function post(
  url: URL,
  address: string,
  { id, body, secret }: Message,
  signal: AbortSignal,
): Promise<number> {
  const now = new Date();
  const headers = {
    host: url.host,
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(body),
    'user-agent': 'Stowage',
    'webhook-id': id,
    'webhook-timestamp': Math.floor(now.getTime() / 1000),
    'webhook-signature': new Webhook(secret).sign(id, now, body),
  };
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? httpsRequest : httpRequest)(
      { ...pinnedTarget(url, address), method: 'POST', headers, signal, agent: false },
      (response) => {
        resolve(response.statusCode ?? 0);
        response.destroy();
      },
    )
      .on('error', (error) =>
        reject(signal.aborted ? new Error(`No answer within ${TIMEOUT_SECONDS} seconds.`) : error),
      )
      .end(body);
  });
}

/**
 * Posts to the first address that responds, and returns the status. It reads no body and follows no
 * redirect.
 */
export async function send(url: URL, addresses: string[], message: Message): Promise<number> {
  const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  let failure: unknown;
  for (const address of addresses) {
    try {
      return await post(url, address, message, signal);
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}
