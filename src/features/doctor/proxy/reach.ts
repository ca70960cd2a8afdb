// Finds out whether a public address leads to this installation, and if not, why.
import { once } from 'node:events';
import { connect } from 'node:net';
import type { Config } from '../../_core/config/index.ts';
import { errorCode } from '../../_core/errors.ts';
import { describeError, failure, ok, type Result, warning } from '../findings.ts';
import type { Echo } from './protocol.ts';
import { type Reply, send } from './request.ts';

/** One of the service's public addresses, and the port that it should lead to. */
export interface PublicAddress {
  setting: string;
  origin: string;
  host: string;
  port: number;
}

const GATEWAY_ERRORS = [502, 503, 504];

async function isListening({ host, port }: PublicAddress, signal: AbortSignal): Promise<boolean> {
  const socket = connect({ host: { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host, port });
  const isConnected = await once(socket, 'connect', { signal }).then(
    () => true,
    () => false,
  );
  socket.destroy();
  return isConnected;
}

function isFromStowage({ headers }: Reply): boolean {
  return (
    headers['x-content-type-options'] !== undefined &&
    Boolean(headers['x-request-id'] ?? headers['x-amz-request-id'])
  );
}

export function pointAtService({ setting, port }: PublicAddress): string {
  return `Check that ${setting} is right, that its name resolves on this machine, and that the proxy forwards all of it to port ${port} of the service.`;
}

function notRunning({ setting, host, port }: PublicAddress): Result {
  return warning(
    `Nothing listens on ${host}:${port}, so requests through ${setting} could not be checked.`,
    'Start the service, and run this command again.',
  );
}

export async function explainNoConnection(
  address: PublicAddress,
  error: unknown,
  signal: AbortSignal,
): Promise<Result> {
  const code = errorCode(error) ?? '';
  if (code === 'ECONNREFUSED' && !(await isListening(address, signal))) return notRunning(address);
  return failure(
    `${address.origin} cannot be reached: ${describeError(error)}`,
    /CERT|TLS|SSL|SIGNATURE|EPROTO/.test(code)
      ? 'Give the proxy a valid certificate for this name, with its whole chain. For a private authority, name its certificate in NODE_EXTRA_CA_CERTS.'
      : pointAtService(address),
  );
}

/** For a reply that is not this installation's echo. */
export async function explainWrongReply(
  address: PublicAddress,
  reply: Reply,
  signal: AbortSignal,
): Promise<Result> {
  const { setting, origin } = address;
  const { status, headers, text } = reply;
  if (GATEWAY_ERRORS.includes(status) && !(await isListening(address, signal))) return notRunning(address);
  const target = headers.location && URL.parse(headers.location, origin);
  if (target)
    return failure(
      `${origin} redirects to ${target.origin}${target.origin === origin ? target.pathname : ''}.`,
      `Set ${setting} to the address that clients end up at, and let requests reach the service without a sign-in page of the proxy.`,
    );
  if (text.includes('invalid_signature'))
    return failure(
      `${origin} leads to a Stowage with another database or another secret.`,
      `Run this command with the service's settings, and restart the service if you have changed them. ${pointAtService(address)}`,
    );
  if (isFromStowage(reply))
    return failure(
      `${origin} seems to lead to a Stowage, but that did not recognise the request (status ${status}).`,
      'Restart the service if it runs an older release, and check its clock. The proxy must pass on the path and the query unchanged, to a node that is not --worker-only.',
    );
  return failure(
    `${origin} responded with status ${status}, which did not come from Stowage.`,
    pointAtService(address),
  );
}

export function judgeEcho(address: PublicAddress, echo: Echo, isRightPort: boolean, config: Config): Result {
  if (!isRightPort)
    return failure(`${address.origin} leads to the service's other port.`, pointAtService(address));
  if (echo.appUrl !== config.appUrl || echo.trustedProxies !== config.trustedProxies)
    return warning(
      `The service is running with other settings than this command: APP_URL=${echo.appUrl} and TRUST_PROXY=${echo.trustedProxies}.`,
      "Restart the service if you have changed them, or run this command with the service's settings.",
    );
  return ok(`${address.origin} leads to this installation.`);
}

/** Asks for a file that does not exist, since only the service's own error shows that it was reached. */
export async function checkFileUrls(
  base: string,
  { appUrl, files }: Config,
  signal: AbortSignal,
): Promise<Result> {
  const { origin, pathname } = new URL(`${base}${files.path}/doctor-probe/missing.jpg`);
  const reply = await send(origin, pathname, { signal });
  if (!isFromStowage(reply))
    return failure(
      `A file URL under ${base}${files.path} got status ${reply.status}, which did not come from Stowage.`,
      `Forward everything under ${files.path} to the service, and pass on its errors. A proxy or CDN must not read the storage folder or the bucket itself.`,
    );
  if (origin !== appUrl && (await send(origin, '/health', { signal })).text === '{"status":"ok"}')
    return warning(
      `${origin} also serves the app, although it is meant for files only.`,
      'Make the proxy or CDN pass on the Host header, or send X-Forwarded-Host with TRUST_PROXY on.',
    );
  return ok(`File URLs under ${base}${files.path} reach the service.`);
}
