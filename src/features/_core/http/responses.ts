// Responses that are not JSON, and the schemas with which a route declares them.
import { type TAny, type TSchema, Type } from '@sinclair/typebox';
import type { Page } from '../../../shared/api/page.ts';

/** Declares a response without a body. */
export const empty: TAny = Type.Any({ isEmpty: true });

/** Declares a body of the given media type that is not JSON. */
export function bytes(mediaType: string): TAny {
  return Type.Any({ contentMediaType: mediaType });
}

/** Declares what a response means, and the headers that it carries, each with its explanation. */
export function respond<Schema extends TSchema>(
  meaning: string,
  body: Schema,
  headers?: Record<string, string>,
): Schema {
  return { ...body, response: { meaning, headers } };
}

export function noContent(): Response {
  return new Response(null, { status: 204 });
}

/** Wraps a list that is always short enough to be one page. */
export function onePage<Item>(items: Item[]): Page<Item> {
  return { items, nextCursor: null };
}
