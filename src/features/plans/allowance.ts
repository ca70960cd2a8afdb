import ipaddr from 'ipaddr.js';
import { formatBytes, MiB } from '../../shared/lib/bytes.ts';
import { type Actor, Throttle } from '../_core/auth/index.ts';
import type { Database, Transaction } from '../_core/database/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import * as repository from './repository.ts';
import type { Plan } from './schemas.ts';
import { measureSpace, quotaFolder } from './usage-repository.ts';

export interface Rate {
  throttle: Throttle;
  subject: string;
}

/** A reservation expires after this long unless it is renewed, so that a crash does not block the quota. */
const HELD_FOR_MS = 60_000;
/** A stream of unknown length may exceed its reservation by this much before more is reserved. */
const SLACK = 1 * MiB;

/** Reduces an IPv6 address to its /64 network, because one subscriber controls that whole range. */
function toNetwork(address: string): string {
  const parsed = ipaddr.isValid(address) ? ipaddr.process(address) : undefined;
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(':') : String(parsed ?? address);
}

export function ratesFor(
  database: Database,
  { organisationId, userId, grant, address }: Actor,
  plan: Plan,
): Rate[] {
  // An API key's tokens share the rate of the key's owner.
  const endUser = grant?.keyId ? undefined : grant?.endUser;
  const rates: [number | null, string, string | undefined][] = [
    [plan.uploadsPerHour, 'uploads', `${userId} ${endUser?.subject ?? ''}`],
    [
      plan.uploadsPerHourPerAddress,
      'uploads from this address',
      plan.uploadsPerHourPerAddress === null
        ? undefined
        : address && `${organisationId} ${toNetwork(address)}`,
    ],
  ];
  return rates.flatMap(([limit, what, subject]) =>
    limit !== null && subject
      ? [{ throttle: new Throttle(database, { name: 'uploads', limit, minutes: 60, what }), subject }]
      : [],
  );
}

/**
 * The quota and rate that one upload uses. Declare it with `await using`, so that a failed upload is
 * refunded.
 */
export class Allowance {
  private readonly id = newId();
  private readonly counted: Rate[] = [];
  private reserved = 0;
  private renewal: Timer | undefined;
  private isSpent = false;

  constructor(
    private readonly core: Pick<Core, 'database' | 'log'>,
    private readonly actor: Actor,
    private readonly plan: Plan,
  ) {}

  /** Counts the upload and reserves its space, or throws. */
  async take(size: number): Promise<void> {
    for (const rate of ratesFor(this.core.database, this.actor, this.plan)) {
      await rate.throttle.count(rate.subject).catch((error) => {
        // The throttle counts even a refused attempt, so that one must be refunded too.
        if (hasCode(error, 'rate_limited')) this.counted.push(rate);
        throw error;
      });
      this.counted.push(rate);
    }
    if (size > 0) await this.reserve(size);
  }

  /** Extends the reservation if needed. Call it as bytes arrive, with the total received so far. */
  cover(size: number): Promise<void> | undefined {
    return size > this.reserved + SLACK ? this.reserve(size) : undefined;
  }

  /** Runs the upload's last step, whose transaction must call `settle`. */
  async spend<T>(work: () => Promise<T>): Promise<T> {
    const result = await work();
    this.isSpent = true;
    return result;
  }

  /** Releases the reservation and checks the quota. Call it after `trx` has written the asset. */
  async settle(trx: Transaction): Promise<void> {
    await this.requireRoom(trx, 0);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.renewal);
    if (this.isSpent) return;
    const { database, log } = this.core;
    const refunds = this.counted.map(({ throttle, subject }) => throttle.refund(subject));
    if (this.renewal) refunds.push(repository.deleteReservation(database.queries, this.id));
    await Promise.all(refunds).catch((err) => log.warn({ err }, 'a failed upload still counts for a while'));
  }

  private async reserve(bytes: number): Promise<void> {
    if (this.plan.quota === null) return;
    const { database, log } = this.core;
    const { organisationId, userId } = this.actor;
    const until = (): Date => new Date(Date.now() + HELD_FOR_MS);
    await database.transact(async (trx) => {
      await this.requireRoom(trx, bytes);
      await repository.insertReservation(trx, {
        id: this.id,
        organisationId,
        userId,
        bytes,
        ...quotaFolder(this.actor),
        expiresAt: until(),
      });
    });
    this.reserved = bytes;
    this.renewal ??= setInterval(
      () =>
        repository
          .renewReservation(database.queries, this.id, until())
          .catch((err) => log.warn({ err }, 'a reservation was not renewed')),
      HELD_FOR_MS / 4,
    );
  }

  /** Deletes this upload's reservation, and throws unless `more` bytes then fit in the quota. */
  private async requireRoom(trx: Transaction, more: number): Promise<void> {
    const { quota, name } = this.plan;
    if (quota === null) return;
    await repository.lockAccount(trx, this.actor.userId);
    await repository.deleteReservation(trx, this.id);
    const { usedBytes, reservedBytes } = await measureSpace(trx, this.actor);
    if (usedBytes + reservedBytes + more <= quota) return;
    const message = `The file does not fit in the ${formatBytes(quota)} of the plan "${name}". The trash, earlier versions and unfinished uploads count too.`;
    throw new AppError('quota_exceeded', message, { details: { limit: quota } });
  }
}
