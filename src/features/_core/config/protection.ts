import { MiB } from '../../../shared/lib/bytes.ts';
import type { Settings } from './settings.ts';

export type ClamdAddress = { host: string; port: number } | { path: string };

export interface ScannerConfig {
  address: ClamdAddress;
  maxSize: number;
}

export interface IdentityProviderConfig {
  issuer: string;
  audience: string;
  jwksUrl: string;
  /** The organisation in which the provider's users get their accounts. The default is the oldest one. */
  organisation: string | undefined;
}

const CLAMD_PORT = 3310;

function parseClamd(text: string): ClamdAddress | undefined {
  const path = /^(?:unix:(?:\/\/)?)?(\/.+)$/.exec(text)?.[1];
  if (path) return { path };
  const url = URL.parse(`tcp://${text.replace(/^tcp:\/\//, '')}`);
  if (!url?.hostname || url.pathname.length > 1) return undefined;
  return { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) || CLAMD_PORT };
}

export function readScanner(settings: Settings): ScannerConfig | undefined {
  const address = settings.parsed('CLAMD_ADDRESS', "host:port, or the path of clamd's socket", parseClamd);
  // The default is the limit in Debian's clamd.conf. ClamAV cannot scan files over 2 GB at all.
  const maxSize = settings.size('CLAMD_MAX_SIZE', '2GB') ?? 25 * MiB;
  return address && { address, maxSize };
}

function parseKey(text: string): Buffer | undefined {
  return /^[\w+/-]{43}=?$/.test(text) ? Buffer.from(text, 'base64') : undefined;
}

/** Returns the master keys with the current one first, or an empty list if encryption is off. */
export function readEncryptionKeys(settings: Settings): Buffer[] {
  const expected = '32 bytes in base64 (try: openssl rand -base64 32)';
  const current = settings.parsed('ENCRYPTION_KEY', expected, parseKey);
  const previous = (settings.list('PREVIOUS_ENCRYPTION_KEYS') ?? []).map(parseKey);
  if (previous.includes(undefined)) settings.refuse('PREVIOUS_ENCRYPTION_KEYS', `keys of ${expected}`);
  if (previous.length > 0 && !settings.text('ENCRYPTION_KEY')) settings.refuse('ENCRYPTION_KEY', expected);
  return [current, ...previous].filter((key) => key !== undefined);
}

export function readIdentityProvider(settings: Settings): IdentityProviderConfig | undefined {
  const names = ['JWT_ISSUER', 'JWT_AUDIENCE', 'JWT_JWKS_URL'];
  const [issuer, audience, given] = names.map((name) => settings.text(name));
  if (!issuer && !audience && !given) return undefined;
  for (const name of names.filter((name) => !settings.text(name)))
    settings.refuse(name, `given together with the other two of ${names.join(', ')}`);
  const jwksUrl = settings.parsed('JWT_JWKS_URL', 'an http or https URL', (text) =>
    /^https?:$/.test(URL.parse(text)?.protocol ?? '') ? text : undefined,
  );
  const organisation = settings.text('JWT_ORGANISATION');
  return issuer && audience && jwksUrl ? { issuer, audience, jwksUrl, organisation } : undefined;
}
