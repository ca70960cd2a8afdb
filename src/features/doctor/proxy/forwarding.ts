// Judges what a proxy tells the service about the original request.
import { failure, ok, type Result, warning } from '../findings.ts';
import type { Echo } from './protocol.ts';

/** Doctor claims this address in X-Forwarded-For. It is reserved for documentation, so no client has it. */
export const CLAIMED_ADDRESS = '192.0.2.1';

const APPEND_ADDRESS = 'In nginx, add "proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;".';

export function judgeHost(origin: string, { host, forwardedHost, port, trustedProxies }: Echo): Result {
  const expected = new URL(origin).host;
  if (host.toLowerCase() === expected) return ok('The Host header arrives unchanged.');
  if (port === 'app' && trustedProxies > 0 && forwardedHost.toLowerCase() === expected)
    return ok('The host arrives in X-Forwarded-Host.');
  const message = `The service receives the host "${host}" instead of "${expected}"`;
  const fix = 'Make the proxy pass on the Host header. In nginx, add "proxy_set_header Host $http_host;".';
  return port === 's3'
    ? failure(`${message}, so no S3 signature matches.`, fix)
    : warning(`${message}, so it cannot tell APP_URL from FILES_URL or CDN_URL.`, fix);
}

export function judgeProtocol(origin: string, setting: string, { forwardedProto }: Echo): Result {
  const protocol = new URL(origin).protocol.slice(0, -1);
  const reported = forwardedProto.split(',')[0]?.trim().toLowerCase();
  if (reported === 'https' && protocol === 'http')
    return warning(
      `The proxy says that clients use https, but the service builds its links from ${setting}, which uses http.`,
      `Set ${setting} to the https address, or correct the proxy's X-Forwarded-Proto.`,
    );
  return ok(`Links use ${protocol}, as ${setting} does. The service needs no X-Forwarded-Proto.`);
}

export function judgeClientAddress(
  { forwardedFor, clientAddress, trustedProxies }: Echo,
  isProxied: boolean,
): Result {
  const addresses = forwardedFor.split(',').map((address) => address.trim());
  const hops = addresses.filter((address) => address && address !== CLAIMED_ADDRESS).length;
  if (clientAddress === CLAIMED_ADDRESS) {
    const withoutHops = isProxied
      ? `Make the proxy add the client's address. ${APPEND_ADDRESS}`
      : 'Set TRUST_PROXY=false, since there is no proxy.';
    return failure(
      `A client can choose its own address, and so evade rate limits: TRUST_PROXY counts ${trustedProxies}, but ${hops} of the proxies added to X-Forwarded-For.`,
      hops > 0 ? `Set TRUST_PROXY=${hops}.` : withoutHops,
    );
  }
  const shared = "The service takes a proxy's address for the client's, so all clients share one rate limit.";
  if (hops > trustedProxies)
    return warning(shared, `Set TRUST_PROXY=${hops}, and let only the proxy reach the service's port.`);
  if (hops === 0 && isProxied)
    return warning(
      shared,
      `Make the proxy add the client's address, and set TRUST_PROXY=true. ${APPEND_ADDRESS}`,
    );
  return ok(`The service sees this client as ${clientAddress}, and ignores a forged address.`);
}
