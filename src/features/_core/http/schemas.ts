import type { TLiteral, TString, TUnion } from '@sinclair/typebox';
import { t } from 'elysia';
import { MAX_PAGE } from '../paging.ts';

/** Text that a database can hold: PostgreSQL refuses the NUL character. */
export function text(maxLength: number, minLength = 0): TString {
  return t.String({ minLength, maxLength, pattern: '^[^\\u0000]*$' });
}

export function choice<const Value extends string>(values: readonly Value[]): TUnion<[TLiteral<Value>]> {
  const literals = values.map((value) => t.Literal(value)) as [TLiteral<Value>];
  return t.Union(literals, { error: `expected one of ${values.join(', ')}` }) as unknown as TUnion<
    [TLiteral<Value>]
  >;
}

export const pageQuery = {
  limit: t.Optional(
    t.Integer({ minimum: 1, maximum: MAX_PAGE, error: `expected a whole number from 1 to ${MAX_PAGE}` }),
  ),
  cursor: t.Optional(text(2000)),
};
