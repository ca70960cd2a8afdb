import type { Page } from '../../client/types.ts';
import { AppError } from './errors.ts';
import { isId } from './ids.ts';

export const DEFAULT_PAGE = 50;
export const MAX_PAGE = 200;

export interface PageRequest {
  limit?: number;
  cursor?: string;
}

/** Pages through rows from the newest id to the oldest. `fetch` gets the id to stay below. */
export async function pageById<T extends { id: string }>(
  { limit = DEFAULT_PAGE, cursor }: PageRequest,
  fetch: (limit: number, below: string | undefined) => Promise<T[]>,
): Promise<Page<T>> {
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
