// An invitation or reset link is valid only while the admin who created it still has the right to create
// it.
import { sql } from 'kysely';
import type { Row, Transaction } from '../../_core/database/index.ts';

/**
 * The id of the admin who made a link, or null if a command did. Links from before the column
 * `created_by` existed are looked up in the audit log, which has always recorded who made them.
 */
const maker = sql<string | null>`coalesce(invitations.created_by, (
  select actor_id from audit_events
  where target_id = coalesce(invitations.user_id, invitations.id)
    and action in ('invitation.created', 'user.reset_requested')
  order by audit_events.id desc limit 1))`;

/** Whether a link's maker could still make it. This also covers a link made while its maker was being demoted. */
export const makerIsAuthorised = sql<boolean>`(${maker} is null or exists (
    select 1 from users where users.id = ${maker}
      and users.role = 'admin' and users.locked_at is null and users.removed_at is null))
  and (invitations.created_by_key is null
    or exists (select 1 from api_keys where api_keys.id = invitations.created_by_key))`;

/** Deletes the links, so that unlocking or promoting the account again does not bring them back. */
export async function deleteLinksMadeBy(
  trx: Transaction,
  organisationId: string,
  userId: string,
): Promise<void> {
  await trx
    .deleteFrom('invitations')
    .where('organisationId', '=', organisationId)
    .where(maker, '=', userId)
    .execute();
}

export async function deleteLinksMadeWithKey(trx: Transaction, key: Row<'apiKeys'>): Promise<void> {
  await trx
    .deleteFrom('invitations')
    .where('organisationId', '=', key.organisationId)
    .where('createdByKey', '=', key.id)
    .execute();
}
