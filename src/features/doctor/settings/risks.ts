// Settings that are each valid, but that are probably a mistake together.
import type { Config } from '../../_core/config/index.ts';
import { type Result, warning } from '../findings.ts';

const MIN_DISTINCT_CHARACTERS = 8;

export function isLoopback(hostname: string): boolean {
  return /^(127(\.\d+){3}|\[?::1\]?|(.+\.)?localhost)$/.test(hostname);
}

function isPlainAndRemote(url: string): boolean {
  return url.startsWith('http:') && !isLoopback(new URL(url).hostname);
}

function* findAddressRisks(config: Config): Generator<[setting: string, Result]> {
  const { appUrl, files, s3Api, stores, trustedProxies } = config;
  if (isPlainAndRemote(appUrl))
    yield [
      'APP_URL',
      warning(
        'APP_URL uses http, so passwords, keys and cookies cross the network unencrypted.',
        'Put a proxy with TLS in front of the service, and set APP_URL to its https address.',
      ),
    ];
  if (appUrl.startsWith('https:') && trustedProxies === 0)
    yield [
      'TRUST_PROXY',
      warning(
        "APP_URL uses https, so there is a proxy, but TRUST_PROXY is off. All clients share the proxy's address in rate limits and the audit log.",
        'Set TRUST_PROXY to the number of proxies in front of the service.',
      ),
    ];
  const browserUrls: [string, string | undefined][] = [
    ['FILES_URL', files.origin],
    ['CDN_URL', files.cdnUrl],
    ...[...stores.values()].flatMap((store): [string, string | undefined][] =>
      store.driver === 's3' ? [['S3_PUBLIC_ENDPOINT', store.publicEndpoint ?? store.endpoint]] : [],
    ),
  ];
  const isLocal = isLoopback(new URL(appUrl).hostname);
  for (const [setting, url] of browserUrls) {
    if (url && !isLocal && isLoopback(new URL(url).hostname))
      yield [
        setting,
        warning(
          `Browsers are sent to ${url}, which they cannot reach from another machine.`,
          `Set ${setting} to an address that browsers can reach.`,
        ),
      ];
    else if (url && appUrl.startsWith('https:') && isPlainAndRemote(url))
      yield [
        setting,
        warning(
          `Browsers are sent to ${url}, but they block http requests from an https page.`,
          `Set ${setting} to an https address.`,
        ),
      ];
  }
  if (s3Api && !isLocal && isLoopback(new URL(s3Api.url).hostname))
    yield [
      'S3_API_URL',
      warning(
        `The pages tell S3 clients to use ${s3Api.url}, which works only on this machine.`,
        'If clients run elsewhere, set S3_API_URL to the address at which they reach S3_API_PORT.',
      ),
    ];
}

export function* findRisks(config: Config): Generator<[setting: string, Result]> {
  yield* findAddressRisks(config);
  if (
    config.secret &&
    (new Set(config.secret).size < MIN_DISTINCT_CHARACTERS || /change.?(me|this)/i.test(config.secret))
  )
    yield [
      'APP_SECRET',
      warning(
        'APP_SECRET is easy to guess, and whoever guesses it can sign links to private files.',
        'Replace it with the output of "openssl rand -hex 32", as "Changing secrets" in docs/access.md describes.',
      ),
    ];
  if (config.allowsPrivateFetches)
    yield [
      'FETCH_ALLOW_PRIVATE',
      warning(
        'Anyone who may upload can make the service fetch files from your private network.',
        'Remove FETCH_ALLOW_PRIVATE, unless you trust every account with that network.',
      ),
    ];
  if (config.allowsPrivateWebhooks)
    yield [
      'WEBHOOKS_ALLOW_PRIVATE',
      warning(
        'The admin of any organisation can send webhooks into your private network.',
        'Remove WEBHOOKS_ALLOW_PRIVATE, unless you trust every admin with that network.',
      ),
    ];
}
