import { randomBytes } from 'node:crypto';
import { type Actor, findActiveActor } from '../../_core/auth/index.ts';
import { note, type Row } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import { isId, newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { parseLine } from '../../_core/input/text-fields.ts';
import { S3Error } from '../protocol/errors.ts';
import type { NewS3Key, S3Key } from '../schemas.ts';
import type { ChunkVerifier, Signature } from '../signatures/index.ts';
import { SecretCipher } from './encryption.ts';
import * as repository from './repository.ts';

const MAX_KEYS = 200;
const MAX_NAME_LENGTH = 100;
const LAST_USE_PRECISION_MS = 60_000;
const LAST_USE_WAIT_MS = 25;
const BATCH_SIZE = 500;
const ACCESS_KEY = /^STW[0-9A-F]{17}$/;

function present({ id, name, accessKey, createdAt, lastUsedAt }: Row<'s3Keys'>): S3Key {
  return {
    id,
    name,
    accessKey,
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  };
}

/** S3 keys. `ownerId` is the actor's own id, or that of an app which the caller has checked the actor may manage. */
export class S3Keys {
  private readonly cipher: SecretCipher;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'log' | 'secret' | 'formerSecrets'>) {
    this.cipher = new SecretCipher(core.secret, core.formerSecrets);
  }

  async list(ownerId: string): Promise<S3Key[]> {
    return (await repository.listKeys(this.core.database.queries, ownerId)).map(present);
  }

  /** Both parts have the lengths of Amazon's, and only letters and digits, so they need no quoting anywhere. */
  async create(actor: Actor, givenName: string, ownerId = actor.userId): Promise<NewS3Key> {
    const { organisationId } = actor;
    const name = parseLine('name', givenName, { max: MAX_NAME_LENGTH });
    const accessKey = `STW${randomBytes(9).toString('hex').slice(1).toUpperCase()}`;
    const secret = randomBytes(20).toString('hex');
    const row = {
      id: newId(),
      organisationId,
      userId: ownerId,
      name,
      accessKey,
      encryptedSecret: this.cipher.encrypt(accessKey, secret),
      createdAt: new Date(),
      lastUsedAt: null,
    };
    await this.core.database.transact(async (trx) => {
      if ((await repository.listKeys(trx, ownerId)).length >= MAX_KEYS)
        throw new AppError(
          'too_many_keys',
          `An account or an app can have ${MAX_KEYS} S3 keys. Revoke one first.`,
        );
      await repository.insertKey(trx, row);
      const details = { accessKey, ownerId };
      note(trx, { organisationId, action: 'key.created', targetId: row.id, target: name, details });
    }, actor);
    return { ...present(row), secret, endpoint: this.core.config.s3Api?.url ?? null };
  }

  revoke(actor: Actor, id: string, ownerId = actor.userId): Promise<void> {
    return this.core.database.transact(async (trx) => {
      const key = isId(id) ? await repository.deleteKey(trx, ownerId, id) : undefined;
      if (!key) throw new AppError('key_not_found', `There is no S3 key with the id "${id}".`);
      const { organisationId, name, accessKey } = key;
      note(trx, {
        organisationId,
        action: 'key.deleted',
        targetId: id,
        target: name,
        details: { accessKey },
      });
    }, actor);
  }

  /** Checks a signature, and returns its key's account or app with the rights that it has now. */
  async authenticate(signature: Signature): Promise<{ actor: Actor; verifier: ChunkVerifier | undefined }> {
    const key = await this.find(signature.accessKey);
    if (!key) throw new S3Error('InvalidAccessKeyId', 'The access key is unknown or was revoked.');
    const decrypted = this.cipher.decrypt(key.accessKey, key.encryptedSecret);
    if (!decrypted)
      throw new S3Error(
        'InvalidAccessKeyId',
        'The key was made under another APP_SECRET. Add that to PREVIOUS_APP_SECRETS, or make a new key.',
      );
    const verifier = signature.verify(decrypted.secret);
    const actor = await findActiveActor(this.core.database.queries, key.userId);
    if (!actor)
      throw new S3Error('AccessDenied', "The key's account is locked or removed, or its app was deleted.");
    await this.recordUse(key);
    return { actor: { ...actor, s3KeyId: key.id }, verifier };
  }

  async findOrganisationId(accessKey: string): Promise<string | undefined> {
    return (await this.find(accessKey))?.organisationId;
  }

  /** Moves every secret to the current APP_SECRET, so that the former one can be dropped after one start. */
  async reencrypt(): Promise<void> {
    const db = this.core.database.queries;
    for (let after: string | undefined = ''; after !== undefined; ) {
      const keys: Row<'s3Keys'>[] = await repository.listKeysAfter(db, after, BATCH_SIZE);
      for (const { id, accessKey, encryptedSecret } of keys) {
        const decrypted = this.cipher.decrypt(accessKey, encryptedSecret);
        if (!decrypted?.isOutdated) continue;
        await repository.updateKey(db, id, {
          encryptedSecret: this.cipher.encrypt(accessKey, decrypted.secret),
        });
      }
      after = keys.at(-1)?.accessKey;
    }
  }

  private async find(accessKey: string): Promise<Row<'s3Keys'> | undefined> {
    return ACCESS_KEY.test(accessKey) ? repository.findKey(this.core.database.queries, accessKey) : undefined;
  }

  /** A request neither fails for this nor waits long for it: a key must still read while the disk is full. */
  private async recordUse({ id, lastUsedAt }: Row<'s3Keys'>): Promise<void> {
    if (lastUsedAt && Date.now() - lastUsedAt.getTime() < LAST_USE_PRECISION_MS) return;
    const recording = repository
      .updateKey(this.core.database.queries, id, { lastUsedAt: new Date() })
      .catch((err) => this.core.log.warn({ err }, "an S3 key's last use was not recorded"));
    await Promise.race([recording, Bun.sleep(LAST_USE_WAIT_MS)]);
  }
}
