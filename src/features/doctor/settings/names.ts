// Finds variables that look as if they were meant for Stowage, but that it does not read.
import leven from 'leven';
import type { Environment } from '../../_core/config/index.ts';
import { type Result, warning } from '../findings.ts';

const PREFIX = 'STOWAGE_';
/** Kubernetes sets these for any service that is named stowage. */
const KUBERNETES_NAMES = /^STOWAGE_(\w+_)?(SERVICE_(HOST|PORT)|PORT(_\d|$))/;
/** Shorter names, such as PORT, are too close to those of other programs. */
const MIN_COMPARED_LENGTH = 7;

/** The settings that are read only together with another one, and what each of them needs. */
const DEPENDENT_SETTINGS: Record<string, string> = {
  S3_BUCKET: 'STORAGE_DRIVER=s3',
  S3_REGION: 'STORAGE_DRIVER=s3',
  S3_ENDPOINT: 'STORAGE_DRIVER=s3',
  S3_PUBLIC_ENDPOINT: 'STORAGE_DRIVER=s3',
  S3_ACCESS_KEY: 'STORAGE_DRIVER=s3',
  S3_SECRET_KEY: 'STORAGE_DRIVER=s3',
  AZURE_CONTAINER: 'STORAGE_DRIVER=azure',
  AZURE_CONNECTION_STRING: 'STORAGE_DRIVER=azure',
  JWT_ORGANISATION: 'JWT_ISSUER, JWT_AUDIENCE and JWT_JWKS_URL',
};

/** What other programs call the same settings. */
const OTHER_NAMES: Record<string, string> = {
  TRUSTED_PROXIES: 'TRUST_PROXY',
  TRUST_PROXIES: 'TRUST_PROXY',
  CORS_ORIGINS: 'ALLOWED_ORIGINS',
  S3_BUCKET_NAME: 'S3_BUCKET',
  S3_ENDPOINT_URL: 'S3_ENDPOINT',
  S3_ACCESS_KEY_ID: 'S3_ACCESS_KEY',
  S3_SECRET_ACCESS_KEY: 'S3_SECRET_KEY',
  MAX_FILE_SIZE: 'MAX_UPLOAD_SIZE',
  STORAGE_PATH: 'LOCAL_STORAGE_PATH',
  CLAMD_HOST: 'CLAMD_ADDRESS',
};

function findIntendedName(name: string, known: string[], isPrefixed: boolean): string | undefined {
  if (!isPrefixed && name.length < MIN_COMPARED_LENGTH) return undefined;
  const upper = name.toUpperCase();
  const closest = known.toSorted((a, b) => leven(upper, a) - leven(upper, b))[0] ?? '';
  const tolerance = isPrefixed || name.length > 8 ? 2 : 1;
  // Two swapped letters count as two edits.
  const isSwap = [...upper].sort().join() === [...closest].sort().join() && leven(upper, closest) === 2;
  return OTHER_NAMES[upper] ?? (isSwap || leven(upper, closest) <= tolerance ? closest : undefined);
}

/** `readNames` are the variables that were looked up while the settings were read. */
export function findUnreadVariables(env: Environment, readNames: Set<string>): Map<string, Result> {
  const known = [...readNames, ...Object.keys(DEPENDENT_SETTINGS), 'DIRECT_URL', 'AWS_REGION'].filter(
    (name) => !name.startsWith(PREFIX) && !name.includes('.'),
  );
  const problems = new Map<string, Result>();
  for (const variable of Object.keys(env).sort()) {
    if (!env[variable] || readNames.has(variable) || KUBERNETES_NAMES.test(variable)) continue;
    const isPrefixed = variable.startsWith(PREFIX);
    const name = isPrefixed ? variable.slice(PREFIX.length) : variable;
    const needs = DEPENDENT_SETTINGS[name];
    if (needs && !readNames.has(PREFIX + name))
      problems.set(
        variable,
        warning(`${variable} is set, but has no effect.`, `Set ${needs} to use it, or remove it.`),
      );
    if (known.includes(name)) continue;
    const intended = findIntendedName(name, known, isPrefixed);
    const message = `${variable} is not a setting of the service, so it is ignored.`;
    if (intended && (isPrefixed || !(env[intended] || env[PREFIX + intended])))
      problems.set(
        variable,
        warning(message, `If you meant ${isPrefixed ? PREFIX : ''}${intended}, rename it.`),
      );
    else if (isPrefixed)
      problems.set(
        variable,
        warning(message, 'Unless another program reads it, look up the right name in docs/settings.md.'),
      );
  }
  return problems;
}
