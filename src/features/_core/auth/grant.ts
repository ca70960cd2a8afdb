import type { Scope } from '../../../client/admin.ts';
import { AppError } from '../errors.ts';

/** What an app's token allows. */
export interface Grant {
  scopes: Scope[];
  /** Null is every bucket. */
  bucketIds: string[] | null;
  /** Names the client secret from which the token came, so that it ends with that. */
  secretId: string;
  /** Set on a token for one of the app's end users. */
  endUser?: { subject: string; folder: string };
  /** When an end user's token expires, in milliseconds. No link that the token obtains works for longer. */
  expiresAt?: number;
  /** Limits on the files that an end user's token may store, in addition to those of the plan and the bucket. */
  maxSize?: number;
  allowedTypes?: string[];
}

/** Shortens a link's expiry, a time in milliseconds, so that it does not outlive an end user's token. */
export function capExpiry({ grant }: { grant?: Grant }, expires: number): number {
  return Math.min(expires, grant?.expiresAt ?? expires);
}

/** Calls that change nothing, although they are a POST. */
const READING = /^\/api\/(assets\/(zip|[^/]+\/(sign|favicons))|products\/match)\/?$/;

/** Any change but an upload answers with the file and its URLs, and so needs `read` too. */
export function scopesFor(method: string, path: string): Scope[] {
  if (/^\/api\/(usage|tokens|storage\/driver)\/?$/.test(path)) return [];
  if (/^\/api\/uploads(\/|$)/.test(path)) return ['write'];
  if (method === 'GET' || method === 'HEAD' || (method === 'POST' && READING.test(path))) return ['read'];
  return method === 'DELETE' ? ['delete'] : ['read', 'write'];
}

/** People have every scope. Only an app's token can lack one. */
export function hasScope({ grant }: { grant?: Grant }, scope: Scope): boolean {
  return grant?.scopes.includes(scope) ?? true;
}

export function requireScopes({ grant }: { grant?: Grant }, needed: Scope[]): void {
  const lacking = grant ? needed.filter((scope) => !grant.scopes.includes(scope)) : [];
  if (lacking.length > 0)
    throw new AppError(
      'forbidden',
      'insufficient_scope',
      `This token lacks the scope ${lacking.map((scope) => `"${scope}"`).join(' and ')}.`,
    );
}
