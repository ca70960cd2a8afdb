import { hkdfSync } from 'node:crypto';
import { errors, jwtVerify, SignJWT } from 'jose';
import type { Queries, Row } from '../database/index.ts';
import { AppError } from '../errors.ts';
import { type Actor, confinedFolder, findActor, requireUnlockedAccount, withSharedBuckets } from './actor.ts';
import type { Grant } from './grant.ts';
import * as repository from './repository.ts';

export const APP_TOKEN_PREFIX = 'sta_';

export function invalidToken(reason: string): AppError {
  return new AppError('invalid_token', `The token is not accepted: ${reason}.`);
}

/** The hashes of the client secrets that work now. */
export function validSecretHashes({ secretSha256, formerSha256, formerUntil }: Row<'apps'>): string[] {
  return formerSha256 && formerUntil && formerUntil > new Date()
    ? [secretSha256, formerSha256]
    : [secretSha256];
}

export function toSecretId(sha256: string): string {
  return sha256.slice(0, 12);
}

/**
 * Issues and verifies the tokens of apps and end users. Each request is checked against the current rights
 * of the app or API key that issued the token, so changes apply immediately.
 */
export class AppTokens {
  private readonly key: Uint8Array;

  constructor(
    private readonly db: Queries,
    secret: string,
  ) {
    this.key = new Uint8Array(hkdfSync('sha256', secret, '', 'app-token', 32));
  }

  async issue(clientId: string, grant: Grant, expiresAt: Date): Promise<string> {
    const token = new SignJWT({ grant }).setProtectedHeader({ alg: 'HS256' }).setSubject(clientId);
    return APP_TOKEN_PREFIX + (await token.setExpirationTime(expiresAt).sign(this.key));
  }

  async authenticate(token: string): Promise<Actor> {
    const { payload } = await jwtVerify<{ sub: string; exp: number; grant: Grant }>(
      token.slice(APP_TOKEN_PREFIX.length),
      this.key,
      {
        algorithms: ['HS256'],
      },
    ).catch((error) => {
      throw invalidToken(
        error instanceof errors.JWTExpired ? 'it has expired' : 'its signature does not match',
      );
    });
    const { sub, exp, grant } = payload;
    return actorWithGrant(this.db, sub, grant.endUser ? { ...grant, expiresAt: exp * 1000 } : grant);
  }
}

/** A key's token acts as the key's owner does now, narrowed by the grant. */
async function actorWithKeyGrant(db: Queries, keyId: string, grant: Grant): Promise<Actor> {
  const account = await repository.findAccountByKeyId(db, keyId);
  if (!account) throw invalidToken('the API key that made it was revoked');
  const owner = await withSharedBuckets(db, { ...requireUnlockedAccount(account), keyId });
  // The owner may have become a customer since the token was made.
  if (!grant.endUser?.folder.startsWith(confinedFolder(owner)))
    throw invalidToken('the API key that made it no longer reaches its folder');
  return actingWith(owner, grant);
}

/** Limits a grant to the rights that its app or API key has now. */
export async function actorWithGrant(db: Queries, clientId: string, grant: Grant): Promise<Actor> {
  if (grant.keyId) return actorWithKeyGrant(db, grant.keyId, grant);
  const app = await repository.findApp(db, clientId);
  const actor = await findActor(db, clientId);
  if (
    !app ||
    !actor ||
    !validSecretHashes(app)
      .map(toSecretId)
      .includes(grant.secretId ?? '')
  )
    throw invalidToken('its app was deleted, or has a new secret');
  return actingWith(actor, {
    ...grant,
    scopes: grant.scopes.filter((scope) => app.scopes.includes(scope)),
    bucketIds: grant.bucketIds?.filter((id) => app.bucketIds?.includes(id) ?? true) ?? app.bucketIds,
  });
}

export function actingWith(actor: Actor, grant: Grant): Actor {
  return {
    ...actor,
    grant,
    name: grant.endUser ? `${actor.name}, for ${grant.endUser.subject}` : actor.name,
  };
}
