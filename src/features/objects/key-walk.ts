// Pages through sorted keys as S3 does. It seeks past each common prefix, so a page costs the same however many keys those hold.
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { isStorable } from './keys.ts';
import type { ListQuery } from './types.ts';

export const MAX_PAGE = 1000;
const FIRST_BATCH_WITH_DELIMITER = 32;
const LAST_CODE_POINT = 0x10ffff;

/** The rows after `after`, or else from the key `from` on, and in both cases before the key `before`. */
export interface KeyRange<Position> {
  from: string;
  after?: Position;
  before: string | undefined;
  limit: number;
}

export interface KeyPage<Row> {
  rows: Row[];
  prefixes: string[];
  /** Set if there is more: the last row or common prefix of this page. */
  last?: Row | string;
}

/** The first text that sorts after everything beginning with `prefix`, if there is one. */
function endOfPrefix(prefix: string): string | undefined {
  const characters = [...prefix];
  for (let last = characters.pop(); last; last = characters.pop()) {
    const code = last.codePointAt(0) ?? 0;
    // The code points that follow U+D7FF are surrogates, which UTF-8 cannot hold.
    if (code < LAST_CODE_POINT)
      return characters.join('') + String.fromCodePoint(code === 0xd7ff ? 0xe000 : code + 1);
  }
  return undefined;
}

export async function walkKeys<Position extends { key: string }, Row extends Position>(
  { prefix = '', delimiter, limit: wanted = MAX_PAGE }: Omit<ListQuery, 'after'>,
  marker: Position | undefined,
  read: (range: KeyRange<Position>) => Promise<Row[]>,
): Promise<KeyPage<Row>> {
  const page: KeyPage<Row> = { rows: [], prefixes: [] };
  const limit = Math.min(wanted, MAX_PAGE);
  if (limit <= 0 || !isStorable(prefix)) return page;

  const commonPrefix = (key: string): string | undefined => {
    const at = delimiter && key.startsWith(prefix) ? key.indexOf(delimiter, prefix.length) : -1;
    return delimiter && at >= 0 ? key.slice(0, at + delimiter.length) : undefined;
  };
  const before = endOfPrefix(prefix);
  // No key holds a NUL, so the same keys follow a marker that is cut off there.
  let after = marker && { ...marker, key: marker.key.toWellFormed().split('\0')[0] ?? '' };
  if (after && Buffer.compare(Buffer.from(after.key), Buffer.from(prefix)) < 0) after = undefined;
  let last: Row | string | undefined;
  let count = 0;

  for (let size = delimiter ? FIRST_BATCH_WITH_DELIMITER : MAX_PAGE + 1; ; ) {
    const skipped = after && commonPrefix(after.key);
    const from = skipped === undefined ? prefix : endOfPrefix(skipped);
    if (from === undefined) return page;
    size = Math.min(size, limit - count + 1);
    await yieldIfBusy();
    const rows = await read({ from, after: skipped === undefined ? after : undefined, before, limit: size });
    const countBefore = count;
    for (const row of rows) {
      const common = commonPrefix(row.key);
      if (common !== undefined && common === last) continue;
      if (count === limit) return { ...page, last };
      if (common === undefined) page.rows.push(row);
      else page.prefixes.push(common);
      last = common ?? row;
      count++;
    }
    if (rows.length < size) return page;
    after = rows.at(-1);
    // Batches shrink among large prefixes, where most rows are skipped, and grow among plain keys.
    size = 2 * (count - countBefore);
  }
}
