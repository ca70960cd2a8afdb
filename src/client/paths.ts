import type { Page } from '../shared/api/page.ts';

/** The query of a list that has pages. */
export interface PageQuery {
  limit?: number;
  /** The `nextCursor` of the previous page. */
  cursor?: string;
}

/** Builds a path in which every value is one segment. */
export function encodePath(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map((value) => encodeURIComponent(value)));
}

/** For a list that always fits in one page. */
export async function unwrapItems<Item>(page: Promise<Page<Item>>): Promise<Item[]> {
  return (await page).items;
}
