import type { OpenApi, Schema } from './types.ts';

const ID = '019b76da-a800-7000-8000-5f3a9c1e2d4b';
const MAX_DEPTH = 6;

/** Likely text for a field, by its name. The first that the schema accepts is used. */
const TEXTS: [RegExp, string][] = [
  [/^ids?$|Ids?$/, ID],
  [/email/i, 'ada@example.com'],
  [/^currentPassword$/, 'the old password'],
  [/password|secret/i, 'correct horse battery'],
  [/urls?$/i, 'https://example.com/linen'],
  [/filenames?$|originalName/i, 'linen-front.jpg'],
  [/^(path|folder)$/, 'shoots/spring/'],
  [/^crop$/, '0,0,800,600'],
  [/^to$/, 'archive/spring/'],
  [/^bucket$/, 'default'],
  [/types?$/i, 'image/jpeg'],
  [/sha256/, 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855'],
  [/^(title|alt|description)$/, 'Linen shirt'],
  [/At$/, '2027-01-31T09:30:00.000Z'],
  [/^name$/, 'spring'],
  [/^(q|tags?)$/, 'linen'],
  [/./, 'example'],
  [/./, '1'],
];

export function resolve(document: OpenApi, schema: Schema): Schema {
  const name = schema.$ref?.split('/').at(-1);
  return name ? (document.components.schemas[name] ?? {}) : schema;
}

function sampleText(name: string, { format, pattern = '', minLength = 0, maxLength }: Schema): string {
  const likely = TEXTS.filter(([names]) => names.test(format === 'date-time' ? 'createdAt' : name));
  const accepted = [...likely, ...TEXTS].find(([, text]) => new RegExp(pattern).test(text));
  return (accepted?.[1] ?? 'example').padEnd(minLength, '0').slice(0, maxLength);
}

function sampleNumber(
  name: string,
  { type, minimum = 0, maximum = Number.POSITIVE_INFINITY }: Schema,
): number {
  const likely = /size|bytes|quota/i.test(name)
    ? 48_213
    : /width|height|expires|^[wh]$/i.test(name)
      ? 600
      : 1;
  return type === 'number' && maximum === 1 ? 0.5 : Math.min(Math.max(likely, minimum), maximum);
}

/** Makes a value that fits a schema. It has the fields that are required or have an example. A request without any shows its first field. */
export function sampleValue(
  document: OpenApi,
  root: Schema,
  use: 'request' | 'response',
  rootName = '',
): unknown {
  const sampleObject = ({ properties = {}, required = [] }: Schema, depth: number): object => {
    const all = Object.keys(properties);
    const needed = all.filter((name) => required.includes(name) || properties[name]?.examples);
    const shown = use === 'request' && needed.length === 0 ? all.slice(0, 1) : needed;
    return Object.fromEntries(shown.map((name) => [name, sample(properties[name] ?? {}, name, depth + 1)]));
  };

  const sample = (given: Schema, name: string, depth: number): unknown => {
    const schema = resolve(document, given);
    const { anyOf, allOf, items, type } = schema;
    if (schema.examples) return schema.examples[0];
    if ('const' in schema) return schema.const;
    if (schema.enum) return schema.enum[0];
    if (anyOf) {
      const isNullShown = use === 'response' && anyOf.some((option) => option.type === 'null');
      return isNullShown ? null : sample(anyOf[0] ?? {}, name, depth);
    }
    if (allOf) return Object.assign({}, ...allOf.map((part) => sample(part, name, depth)));
    if (items) {
      const length = Math.max(schema.minItems ?? 0, depth > MAX_DEPTH ? 0 : 1);
      return Array.from({ length }, () => sample(items, name, depth + 1));
    }
    if (type === 'string') return sampleText(name, schema);
    if (type === 'integer' || type === 'number') return sampleNumber(name, schema);
    if (type === 'boolean') return use === 'request';
    return type === 'null' ? null : sampleObject(schema, depth);
  };
  return sample(root, rootName, 0);
}
