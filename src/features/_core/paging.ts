import type { Page } from '../../client/types.ts';
import { AppError } from './errors.ts';
import { isId } from './ids.ts';

const DEFAULT_PAGE = 50;
const MAX_PAGE = 200;

export interface PageRequest {
  limit?: number | string;
  cursor?: string;
}

export function limitOf({ limit: wanted = DEFAULT_PAGE }: PageRequest): number {
  const limit = Number(wanted);
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_PAGE) return limit;
  throw new AppError('malformed', 'invalid_field', `"limit" must be a whole number from 1 to ${MAX_PAGE}.`, {
    details: { field: 'limit' },
  });
}

export function badCursor(): AppError {
  return new AppError(
    'malformed',
    'invalid_cursor',
    '"cursor" must be the "nextCursor" of an earlier answer.',
  );
}

/** Pages through rows from the newest id to the oldest. `fetch` gets the id to stay below. */
export async function pageById<T extends { id: string }>(
  request: PageRequest,
  fetch: (limit: number, below: string | undefined) => Promise<T[]>,
): Promise<Page<T>> {
  const { cursor } = request;
  const limit = limitOf(request);
  if (cursor && !isId(cursor)) throw badCursor();
  const rows = await fetch(limit + 1, cursor || undefined);
  const items = rows.slice(0, limit);
  return { items, nextCursor: rows.length > limit ? (items.at(-1)?.id ?? null) : null };
}
