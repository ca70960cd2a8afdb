// The building blocks of the schemas that describe requests and responses.
import {
  type Static,
  type TArray,
  type TInteger,
  type TLiteral,
  type TNull,
  type TObject,
  type TSchema,
  type TString,
  type TUnion,
  type TUnsafe,
  Type,
} from '@sinclair/typebox';

type Choice<Value extends string> = TUnion<[TLiteral<Value>]>;

/** Gives a schema the name under which the API reference and the client's types list it. */
export function named<Schema extends TSchema>(name: string, schema: Schema, description?: string): Schema {
  return { ...schema, $id: name, ...(description && { description }) };
}

/** Explains a field in the API reference and in the client's types. */
export function described<Schema extends TSchema>(description: string, schema: Schema): Schema {
  return { ...schema, [schema.$id ? 'fieldDescription' : 'description']: description };
}

/** Text that a database can hold: PostgreSQL refuses the NUL character. */
export function text(maxLength: number, minLength = 0): TString {
  return Type.String({ minLength, maxLength, pattern: '^[^\\u0000]*$' });
}

export function choice<const Value extends string>(values: readonly Value[]): Choice<Value> {
  const literals = values.map((value) => Type.Literal(value));
  return Type.Union(literals, { error: `expected one of ${values.join(', ')}` }) as unknown as Choice<Value>;
}

/** Use this rather than Elysia's `t.Integer`, whose errors do not name the field. */
export function integer(minimum: number, maximum: number): TInteger {
  return Type.Integer({ minimum, maximum, error: `expected a whole number from ${minimum} to ${maximum}` });
}

/** `expected` completes the error message "expected ...", and is needed only in a request. */
export function nullable<Schema extends TSchema>(schema: Schema, expected?: string): TUnion<[Schema, TNull]> {
  return Type.Union([schema, Type.Null()], expected ? { error: `expected ${expected}` } : {});
}

export function limitOrNone(maximum = Number.MAX_SAFE_INTEGER): TUnion<[TInteger, TNull]> {
  return nullable(integer(1, maximum), `a whole number from 1 to ${maximum}, or null for no limit`);
}

/** A count or a size in a response. */
export const wholeNumber = Type.Integer({ format: 'int64' });

/** An ISO 8601 time in a response. */
export const timestamp = Type.String({ format: 'date-time' });

/** A JSON object with any members. */
export const anyObject = Type.Object({}, { additionalProperties: true }) as unknown as TUnsafe<
  Record<string, unknown>
>;

/** Documents an object as `schema`, but lets any object through, because a service parses it and has better errors. */
export function parsedByService<Schema extends TSchema>(schema: Schema): TUnsafe<Static<Schema>> {
  return { ...anyObject, documentedAs: schema } as unknown as TUnsafe<Static<Schema>>;
}

export const mediaTypes = Type.Array(
  Type.String({
    pattern: '^[a-z]+/([a-z0-9.+_-]+|\\*)$',
    maxLength: 255,
    error: 'expected a type such as application/pdf or image/*',
  }),
  { maxItems: 100, description: 'Such as `application/pdf` or `image/*`. Empty allows any.' },
);

export const MAX_PAGE_SIZE = 200;

/** The query parameters of every list that has pages. */
export const pageQuery = {
  limit: Type.Optional(described('How many items a page holds.', integer(1, MAX_PAGE_SIZE))),
  cursor: Type.Optional(described('The `nextCursor` of the previous page.', Type.String())),
};

/** One page of a list. `nextCursor` is null on the last page. */
export function page<Item extends TSchema>(
  item: Item,
): TObject<{ items: TArray<Item>; nextCursor: TUnion<[TString, TNull]> }> {
  return Type.Object({ items: Type.Array(item), nextCursor: nullable(Type.String()) });
}
