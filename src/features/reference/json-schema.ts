import type { TSchema } from '@sinclair/typebox';
import type { Schema } from './types.ts';

/** The JSON Schema keywords that are copied as they are. Any other is meant for the server alone. */
const KEYWORDS = [
  'type',
  'description',
  'format',
  'const',
  'examples',
  'required',
  'minimum',
  'maximum',
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'pattern',
];

/** Converts the routes' schemas to plain JSON Schema, and collects those that have a name. */
export class SchemaRegistry {
  private readonly named = new Map<string, Schema>();

  /** A schema with a name becomes a reference to it. */
  convert(schema: TSchema): Schema {
    if (schema.documentedAs) return this.convert(schema.documentedAs);
    if (!schema.$id) return this.expand(schema);
    if (!this.named.has(schema.$id)) this.named.set(schema.$id, this.expand(schema));
    return { $ref: `#/components/schemas/${schema.$id}`, description: schema.fieldDescription };
  }

  components(): Record<string, Schema> {
    return Object.fromEntries([...this.named].sort(([a], [b]) => a.localeCompare(b)));
  }

  private expand(schema: TSchema): Schema {
    const plain: Schema = Object.fromEntries(
      KEYWORDS.flatMap((key) => (key in schema ? [[key, schema[key]]] : [])),
    );
    if (schema.contentMediaType)
      return { ...plain, type: 'string', format: 'binary', contentMediaType: schema.contentMediaType };
    const options: TSchema[] | undefined = schema.anyOf;
    if (options?.every((option) => 'const' in option))
      return { ...plain, type: options[0]?.type, enum: options.map((option) => option.const) };
    if (options) plain.anyOf = options.map((option) => this.convert(option));
    if (schema.allOf) plain.allOf = schema.allOf.map((part: TSchema) => this.convert(part));
    if (schema.items) plain.items = this.convert(schema.items);
    if (schema.properties)
      plain.properties = Object.fromEntries(
        Object.entries<TSchema>(schema.properties).map(([name, field]) => [name, this.convert(field)]),
      );
    if (schema.additionalProperties) plain.additionalProperties = true;
    const [values] = Object.values<TSchema>(schema.patternProperties ?? {});
    if (values) plain.additionalProperties = this.convert(values);
    return plain;
  }
}
