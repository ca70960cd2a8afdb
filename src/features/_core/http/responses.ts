// Responses that are not JSON, and the schemas with which a route declares them.
import { type TAny, type TSchema, Type } from '@sinclair/typebox';
import type { Page } from '../../../shared/api/page.ts';
import type { ByteSource } from '../storage/index.ts';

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

/**
 * A response whose body is sent at the client's pace. A chunk is requested only after the previous one
 * has been written, so the source may reuse its buffer. The source is closed if the client disconnects.
 */
export function streamResponse(
  chunks: ByteSource,
  size: number,
  { status = 200, headers }: { status?: number; headers?: Record<string, string> } = {},
): Response {
  const iterator =
    Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await iterator.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      async cancel() {
        await iterator.return?.();
      },
    },
    { highWaterMark: 0 },
  );
  return new Response(body, { status, headers: { ...headers, 'content-length': String(size) } });
}

/** Wraps a list that is always short enough to be one page. */
export function onePage<Item>(items: Item[]): Page<Item> {
  return { items, nextCursor: null };
}
