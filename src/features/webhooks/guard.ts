import ipaddr from 'ipaddr.js';
import { type AppError, invalidField } from '../_core/errors.ts';

export type Resolve = (hostname: string) => Promise<{ address: string }[]>;

const MAX_URL_LENGTH = 2000;

/** The setting that allows private addresses, which an error names. */
type Setting = 'WEBHOOKS_ALLOW_PRIVATE' | 'FETCH_ALLOW_PRIVATE';

function privateAddressError(host: string, setting: Setting): AppError {
  return invalidField(
    'url',
    `${host} is a private address. An operator can allow those with ${setting}.`,
    'private_address',
  );
}

function bareHostname(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

/** Whether this is an ordinary internet address. IPv6 ranges that tunnel to an IPv4 address do not count. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  return (
    parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3')))
  );
}

/** Parses a URL that the service is to call, and makes the checks that need no DNS look-up. */
export function checkUrl(
  text: string,
  allowsPrivate: boolean,
  setting: Setting = 'WEBHOOKS_ALLOW_PRIVATE',
): URL {
  const url = text.length <= MAX_URL_LENGTH ? URL.parse(text.trim()) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw invalidField(
      'url',
      `The URL must begin with http:// or https://, name no user, and have at most ${MAX_URL_LENGTH} characters.`,
    );
  const host = bareHostname(url);
  const isPrivate = ipaddr.isValid(host) ? !isPublicAddress(host) : /(^|\.)localhost\.?$/.test(host);
  if (isPrivate && !allowsPrivate) throw privateAddressError(host, setting);
  return url;
}

/**
 * Resolves and checks a URL's host. Connect only to these addresses, because a second look-up could
 * return others.
 */
export async function addressesFor(
  url: URL,
  allowsPrivate: boolean,
  resolve: Resolve,
  setting: Setting = 'WEBHOOKS_ALLOW_PRIVATE',
): Promise<string[]> {
  const host = bareHostname(url);
  const addresses = ipaddr.isValid(host) ? [host] : (await resolve(host)).map(({ address }) => address);
  if (!allowsPrivate && !addresses.every(isPublicAddress)) throw privateAddressError(host, setting);
  return addresses;
}

/** The options that send a request to one checked address, while TLS still verifies the URL's host name. */
export function pinnedTarget(
  url: URL,
  address: string,
): { host: string; port: string; path: string; servername?: string } {
  const host = bareHostname(url);
  return {
    host: address,
    port: url.port,
    path: url.pathname + url.search,
    servername: ipaddr.isValid(host) ? undefined : host,
  };
}
