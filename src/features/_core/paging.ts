import type { Page } from '../../client/types.ts';
import { AppError } from './errors.ts';
import { isId } from './ids.ts';

const DEFAULT_PAGE = 50;
const MAX_PAGE = 200;

export interface PageRequest {
  limit?: number | string;
  cursor?: string;
}

/** Pages through rows from the newest id to the oldest. `fetch` gets the id to stay below. */
export async function pageById<T extends { id: string }>(
  { limit: wanted = DEFAULT_PAGE, cursor }: PageRequest,
  fetch: (limit: number, below: string | undefined) => Promise<T[]>,
): Promise<Page<T>> {
  const limit = Number(wanted);
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE) {
    throw new AppError(
      'malformed',
      'invalid_field',
      `"limit" must be a whole number from 1 to ${MAX_PAGE}.`,
      { details: { field: 'limit' } },
    );
  }
  if (cursor && !isId(cursor)) {
    throw new AppError(
      'malformed',
      'invalid_cursor',
      '"cursor" must be the "nextCursor" of an earlier answer.',
    );
  }
  const rows = await fetch(limit + 1, cursor || undefined);
  const items = rows.slice(0, limit);
  return { items, nextCursor: rows.length > limit ? (items.at(-1)?.id ?? null) : null };
}
