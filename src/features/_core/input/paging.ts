import type { Page } from '../../../shared/api/page.ts';
import { AppError } from '../errors.ts';
import { isId } from '../ids.ts';

const DEFAULT_PAGE = 50;

/** The route's schema has already checked `limit`. */
export interface PageRequest {
  limit?: number;
  cursor?: string;
}

export function pageSize({ limit = DEFAULT_PAGE }: PageRequest): number {
  return limit;
}

export function badCursor(): AppError {
  return new AppError('invalid_cursor', '"cursor" must be the "nextCursor" of an earlier answer.');
}

/**
 * Pages through rows from the newest id to the oldest. `fetch` must return only rows whose id is less than
 * `below`.
 */
export async function pageById<T extends { id: string }>(
  request: PageRequest,
  fetch: (limit: number, below: string | undefined) => Promise<T[]>,
): Promise<Page<T>> {
  const { cursor } = request;
  const limit = pageSize(request);
  if (cursor && !isId(cursor)) throw badCursor();
  const rows = await fetch(limit + 1, cursor || undefined);
  const items = rows.slice(0, limit);
  return { items, nextCursor: rows.length > limit ? (items.at(-1)?.id ?? null) : null };
}
