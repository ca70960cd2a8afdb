import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { cleanText } from '../../../shared/lib/names.ts';
import type { IdentityProviderConfig } from '../config/index.ts';
import type { Queries } from '../database/index.ts';
import { AppError, errorMessage } from '../errors.ts';
import { newId, sha256Hex } from '../ids.ts';
import { type Actor, findActor } from './actor.ts';
import { invalidToken } from './app-tokens.ts';
import * as repository from './repository.ts';

const CLOCK_TOLERANCE_SECONDS = 5;
/** A token with an unknown key makes us fetch the provider's keys again, at most this often. */
const REFETCH_GAP_MS = 1000;
const MAX_NAME = 200;

function isProviderFault(error: unknown): boolean {
  return (
    !(error instanceof errors.JOSEError) ||
    ['ERR_JOSE_GENERIC', 'ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID'].includes(error.code)
  );
}

/** Accepts an outside provider's JWTs. Each subject gets an account of its own, as a customer, when first seen. */
export class IdentityProvider {
  private readonly keys: JWTVerifyGetKey;

  constructor(
    private readonly config: IdentityProviderConfig,
    private readonly db: Queries,
  ) {
    this.keys = createRemoteJWKSet(new URL(config.jwksUrl), { cooldownDuration: REFETCH_GAP_MS });
  }

  async authenticate(token: string): Promise<Actor> {
    const { issuer, audience } = this.config;
    const options = {
      issuer,
      audience,
      requiredClaims: ['sub', 'exp'],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
    };
    const { payload } = await jwtVerify(token, this.keys, options).catch((cause) => {
      if (!isProviderFault(cause)) throw invalidToken(errorMessage(cause));
      throw new AppError('jwks_unavailable', "The identity provider's keys cannot be fetched.", { cause });
    });
    // The `email` claim is never used to find the account, because a user of the provider could claim an
    // admin's address.
    const email = `${sha256Hex(`${issuer}\n${payload.sub}`).slice(0, 32)}@jwt.invalid`;
    const find = (): Promise<{ id: string } | undefined> => repository.findUserByEmail(this.db, email);
    const user = (await find()) ?? (await this.createAccount(email, payload).then(find));
    const actor = user && (await findActor(this.db, user.id));
    if (!actor) throw invalidToken('its account is being removed');
    return actor;
  }

  private async createAccount(email: string, claims: JWTPayload): Promise<void> {
    const organisation = await repository.findOrganisation(this.db, this.config.organisation);
    if (!organisation)
      throw new AppError(
        'organisation_not_found',
        'The organisation that JWT_ORGANISATION names does not exist yet.',
        { kind: 'unavailable' },
      );
    const shown = [claims.name, claims.email, claims.sub].find((claim) => typeof claim === 'string' && claim);
    const name = cleanText(String(shown).slice(0, MAX_NAME));
    await repository.insertCustomer(this.db, { id: newId(), organisationId: organisation.id, name, email });
  }
}
