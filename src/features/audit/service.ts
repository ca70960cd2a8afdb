import type { Page } from '../../shared/api/page.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import { type AuditFilter, insertEvents, listEvents } from './repository.ts';
import type { AuditEvent } from './schemas.ts';

/** Stores every journal entry in the audit log, in the transaction that made the entry. */
export class Audit {
  constructor(private readonly core: Pick<Core, 'database' | 'journal'>) {
    core.journal.record(insertEvents);
  }

  async list(actor: Actor, request: AuditFilter & PageRequest): Promise<Page<AuditEvent>> {
    const page = await pageById(request, (limit, below) =>
      listEvents(this.core.database.queries, actor.organisationId, request, limit, below),
    );
    const items = page.items.map(
      ({ id, action, actorId, actorName, address, targetId, target, details, createdAt }) => ({
        id,
        action,
        actor: actorId ? { id: actorId, name: actorName ?? '', address } : null,
        targetId,
        target,
        details,
        createdAt: createdAt.toISOString(),
      }),
    );
    return { ...page, items };
  }
}
