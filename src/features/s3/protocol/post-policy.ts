// The policy of a POST form: a signed JSON document that says what the form's fields may hold.
import { S3Error } from './errors.ts';

export interface SizeRange {
  min: number;
  max: number;
}

interface FieldCondition {
  operator: 'eq' | 'starts-with';
  field: string;
  value: string;
}

export interface PostPolicy {
  expiresAt: number;
  conditions: FieldCondition[];
  size: SizeRange;
}

const MAX_CONDITIONS = 200;
const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/;
/** The fields that need no condition. */
const EXEMPT_FIELD = /^(policy|signature|awsaccesskeyid|x-amz-signature|file|x-ignore-.*|x-amz-checksum-.*)$/;

function invalidPolicy(reason: string): S3Error {
  return new S3Error('InvalidPolicyDocument', `The policy is not valid: ${reason}.`);
}

function denied(reason: string): S3Error {
  return new S3Error('AccessDenied', `The policy does not allow this form: ${reason}.`);
}

function parseDocument(base64: string): { expiration?: unknown; conditions?: unknown } {
  // Amazon's policies may write a dollar sign as "\$", which JSON does not allow.
  const text = Buffer.from(base64, 'base64')
    .toString()
    .replace(/\\./g, (escaped) => (escaped === '\\$' ? '$' : escaped));
  try {
    return JSON.parse(text) ?? {};
  } catch {
    throw invalidPolicy('it is not JSON in Base64');
  }
}

function isScalar(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number';
}

/** `{"acl": "private"}` is short for `["eq", "$acl", "private"]`. */
function expandCondition(condition: unknown): unknown[][] {
  if (Array.isArray(condition)) return [condition];
  const entries = typeof condition === 'object' && condition ? Object.entries(condition) : [];
  if (entries.length === 0) throw invalidPolicy('a condition is empty');
  return entries.map(([field, value]) => ['eq', `$${field}`, value]);
}

export function parsePostPolicy(base64: string): PostPolicy {
  const { expiration, conditions } = parseDocument(base64);
  const expiresAt = typeof expiration === 'string' && ISO_TIME.test(expiration) && Date.parse(expiration);
  if (!expiresAt) throw invalidPolicy('it needs an "expiration" such as 2024-01-31T12:00:00Z');
  if (!Array.isArray(conditions) || conditions.length === 0 || conditions.length > MAX_CONDITIONS)
    throw invalidPolicy(`it needs a list of 1 to ${MAX_CONDITIONS} "conditions"`);
  const policy: PostPolicy = { expiresAt, conditions: [], size: { min: 0, max: Number.POSITIVE_INFINITY } };
  for (const condition of conditions.flatMap(expandCondition)) {
    if (condition.length !== 3 || !condition.every(isScalar))
      throw invalidPolicy('a condition must be an operator and two values');
    const [name = '', first = '', second = ''] = condition.map(String);
    const operator = name.toLowerCase();
    if (operator === 'content-length-range') {
      if (!/^\d+$/.test(first) || !/^\d+$/.test(second))
        throw invalidPolicy('content-length-range takes two whole numbers');
      const { min, max } = policy.size;
      policy.size = { min: Math.max(min, Number(first)), max: Math.min(max, Number(second)) };
    } else if ((operator === 'eq' || operator === 'starts-with') && first.startsWith('$'))
      policy.conditions.push({ operator, field: first.slice(1).toLowerCase(), value: second });
    else throw invalidPolicy(`"${name}" with "${first}" is not a condition`);
  }
  return policy;
}

function holds({ operator, field, value }: FieldCondition, given: string): boolean {
  if (operator === 'eq') return given === value;
  // A browser would use the last type of "image/png,text/html", so each must match.
  const items = field === 'content-type' ? given.split(',').map((type) => type.trim()) : [given];
  return items.every((item) => item.startsWith(value));
}

/** Throws unless every condition holds and every field has one. `fields` has lower-case names, and `bucket`. */
export function checkPostPolicy(policy: PostPolicy, fields: Map<string, string>, now = Date.now()): void {
  if (now >= policy.expiresAt) throw denied('the policy has expired');
  for (const condition of policy.conditions) {
    const { operator, field, value } = condition;
    if (!holds(condition, fields.get(field) ?? ''))
      throw denied(`"${field}" must ${operator === 'eq' ? 'be' : 'start with'} "${value}"`);
  }
  const covered = new Set(policy.conditions.map(({ field }) => field));
  const extra = [...fields.keys()].find((name) => !covered.has(name) && !EXEMPT_FIELD.test(name));
  if (extra !== undefined) throw denied(`it has no condition for the field "${extra}"`);
}

/** Passes a file on, and throws as soon as its size is known to lie outside the policy's range. */
export async function* enforceSizeRange(
  source: AsyncIterable<Uint8Array>,
  { min, max }: SizeRange,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > max)
      throw new S3Error('EntityTooLarge', `The policy allows at most ${max} bytes.`, { MaxSizeAllowed: max });
    yield chunk;
  }
  if (size < min)
    throw new S3Error('EntityTooSmall', `The policy requires at least ${min} bytes.`, {
      MinSizeAllowed: min,
    });
}
