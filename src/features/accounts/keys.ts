import type { Actor } from '../_core/auth/index.ts';
import type { KeyScope } from '../_core/auth/schemas.ts';
import { type Database, note, type Queries, type Row } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId, newId, newToken, sha256Hex } from '../_core/ids.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { deleteLinksMadeWithKey } from './people/link-repository.ts';
import { deleteKey, insertKey, listKeys } from './repository.ts';
import type { ApiKey, NewApiKey } from './schemas.ts';

const MAX_KEYS = 200;
const MAX_NAME_LENGTH = 100;
const SHOWN_CHARACTERS = 10;

function present({ id, name, prefix, scope, createdAt, lastUsedAt }: Row<'apiKeys'>): ApiKey {
  return {
    id,
    name,
    prefix,
    scope,
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  };
}

export class ApiKeys {
  private readonly db: Queries;

  constructor(private readonly database: Database) {
    this.db = database.queries;
  }

  async list(actor: Actor): Promise<ApiKey[]> {
    return (await listKeys(this.db, actor.userId)).map(present);
  }

  /**
   * Creates a key, which is returned only this once. It has 256 random bits, so a fast hash is enough to
   * store it.
   */
  async create(actor: Actor, givenName: string, scope: KeyScope = 'full'): Promise<NewApiKey> {
    const { userId, organisationId } = actor;
    const name = parseLine('name', givenName, { max: MAX_NAME_LENGTH });
    if ((await listKeys(this.db, userId)).length >= MAX_KEYS) {
      throw new AppError('too_many_keys', `An account can have ${MAX_KEYS} keys. Revoke one first.`);
    }
    const key = `stw_${newToken(32)}`;
    const prefix = key.slice(0, SHOWN_CHARACTERS);
    const row = {
      id: newId(),
      organisationId,
      userId,
      name,
      prefix,
      scope,
      sha256: sha256Hex(key),
      createdAt: new Date(),
      lastUsedAt: null,
    };
    await this.database.transact(async (trx) => {
      await insertKey(trx, row);
      note(trx, {
        organisationId,
        action: 'key.created',
        targetId: row.id,
        target: name,
        details: { scope },
      });
    }, actor);
    return { ...present(row), key };
  }

  /**
   * Revokes a key. The invitations and reset links that it created are deleted too, since it may have
   * leaked.
   */
  revoke(actor: Actor, id: string): Promise<void> {
    return this.database.transact(async (trx) => {
      const key = isId(id) ? await deleteKey(trx, actor.userId, id) : undefined;
      if (!key) throw new AppError('key_not_found', `There is no key with the id "${id}".`);
      await deleteLinksMadeWithKey(trx, key);
      note(trx, {
        organisationId: key.organisationId,
        action: 'key.deleted',
        targetId: id,
        target: key.name,
      });
    }, actor);
  }
}
