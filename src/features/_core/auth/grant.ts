import { AppError } from '../errors.ts';
import type { Scope } from './schemas.ts';

/** What a token allows. An app or an API key issued it. */
export interface Grant {
  scopes: Scope[];
  /** Null allows every bucket. */
  bucketIds: string[] | null;
  /** Identifies the client secret that obtained the token, so that revoking the secret revokes the token. */
  secretId?: string;
  /** Set instead of `secretId` if an API key made the token. Revoking the key revokes the token. */
  keyId?: string;
  /** Set on a token for an end user. */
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

/** People have every scope. Only a token can lack one. */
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
