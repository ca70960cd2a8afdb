import { AppError } from '../errors.ts';
import type { Scope } from './schemas.ts';

/** What an app's token allows. */
export interface Grant {
  scopes: Scope[];
  /** Null allows every bucket. */
  bucketIds: string[] | null;
  /** Identifies the client secret that obtained the token, so that revoking the secret revokes the token. */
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

/** People have every scope. Only an app's token can lack one. */
export function hasScope({ grant }: { grant?: Grant }, scope: Scope): boolean {
  return grant?.scopes.includes(scope) ?? true;
}

export function requireScopes({ grant }: { grant?: Grant }, needed: Scope[]): void {
  const lacking = grant ? needed.filter((scope) => !grant.scopes.includes(scope)) : [];
  if (lacking.length > 0)
    throw new AppError(
      'insufficient_scope',
      `This token lacks the scope ${lacking.map((scope) => `"${scope}"`).join(' and ')}.`,
    );
}
