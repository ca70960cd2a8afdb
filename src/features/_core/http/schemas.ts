import {
  type Static,
  type TInteger,
  type TLiteral,
  type TNull,
  type TOptional,
  type TSchema,
  type TString,
  type TUnion,
  Type,
} from '@sinclair/typebox';
import { Value, type ValueError } from '@sinclair/typebox/value';
import { t } from 'elysia';
import { AppError } from '../errors.ts';
import { parseBody } from './input.ts';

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

export function limitOrNone(maximum = Number.MAX_SAFE_INTEGER): TOptional<TUnion<[TInteger, TNull]>> {
  return t.Optional(
    t.Union([integer(1, maximum), t.Null()], {
      error: `expected a whole number from 1 to ${maximum}, or null for no limit`,
    }),
  );
}

export const mediaTypes = t.Array(
  t.String({
    pattern: '^[a-z]+/([a-z0-9.+_-]+|\\*)$',
    maxLength: 255,
    error: 'expected a type such as application/pdf or image/*',
  }),
  { maxItems: 100 },
);

export const pageQuery = { limit: t.Optional(t.String()), cursor: t.Optional(t.String()) };

/** `part` is the part of the request that failed its schema, such as `body` or `query`. */
export function schemaError(part: string, first: ValueError | undefined): AppError {
  const field = first?.path.slice(1).replaceAll('/', '.') || part;
  const expected = first?.schema.error ?? first?.message.replace(/^E/, 'e') ?? 'it is not valid';
  return new AppError(
    part === 'body' ? 'invalid' : 'malformed',
    'invalid_field',
    `"${field}": ${expected}.`,
    { details: { field } },
  );
}

/** For a route that reads its own body, because it may be a file instead. */
export async function readJson<Schema extends TSchema>(
  request: Request,
  schema: Schema,
): Promise<Static<Schema>> {
  const body = await parseBody(request);
  if (Value.Check(schema, body)) return body;
  throw schemaError('body', Value.Errors(schema, body).First());
}
