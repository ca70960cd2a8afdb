import { type TInteger, type TLiteral, type TString, type TUnion, Type } from '@sinclair/typebox';
import { t } from 'elysia';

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

/** Not Elysia's `t.Integer`, whose errors do not name the field. */
export function integer(minimum: number, maximum: number): TInteger {
  return Type.Integer({ minimum, maximum, error: `expected a whole number from ${minimum} to ${maximum}` });
}

export const pageQuery = { limit: t.Optional(t.String()), cursor: t.Optional(t.String()) };
