import { t } from 'elysia';
import type { UploadLimits, UploadOptions } from '../../client/types.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { declaredLength, mediaTypeOf, queryOf, reportIgnoredFields, text } from '../_core/http/index.ts';
import { type Preconditions, parsePreconditions, refusePartialWrite } from '../_core/preconditions.ts';
import { checkSize } from '../assets/index.ts';
import { FORM_OVERHEAD, readForm } from './form.ts';
import type { Incoming } from './service.ts';

const MAX_IDEMPOTENCY_KEY = 255;
const USUAL_FORM_OVERHEAD = 8192;

type Fields = Pick<Map<string, string>, 'get'>;

function flag(fields: Fields, name: string): boolean | undefined {
  const value = fields.get(name)?.trim();
  if (!value) return undefined;
  if (/^(true|1|on|yes)$/i.test(value)) return true;
  if (/^(false|0|off|no)$/i.test(value)) return false;
  throw invalidField(name, `"${name}" must be true or false.`);
}

/** Upload options from fields that are all text. */
export function parseOptions(fields: Fields): UploadOptions {
  return {
    bucket: fields.get('bucket'),
    path: fields.get('path'),
    isPublic: flag(fields, 'isPublic'),
    overwrite: flag(fields, 'overwrite'),
    temporary: flag(fields, 'temporary'),
  };
}

/** The same options, as members of a JSON body. */
export const optionFields = {
  bucket: t.Optional(text(255)),
  path: t.Optional(text(4096)),
  isPublic: t.Optional(t.Boolean()),
  overwrite: t.Optional(t.Boolean()),
  temporary: t.Optional(t.Boolean()),
};

/** The options that a request with a JSON body sets, there or in its query, and its preconditions. */
export function optionsOf(
  request: Request,
  body: UploadOptions,
): UploadOptions & { preconditions?: Preconditions } {
  const given: unknown[][] = Object.entries(parseOptions(queryOf(request))).map(([name, value]) => [
    name,
    body[name as keyof UploadOptions] ?? value,
  ]);
  given.push(['preconditions', parsePreconditions(request.headers)]);
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

export function idempotencyKeyOf(request: Request): string | undefined {
  const key = request.headers.get('idempotency-key') || undefined;
  if (key && key.length > MAX_IDEMPOTENCY_KEY) {
    throw new AppError(
      'malformed',
      'invalid_idempotency_key',
      `Idempotency-Key can have at most ${MAX_IDEMPOTENCY_KEY} characters.`,
    );
  }
  return key;
}

/** For a route that takes either a file or JSON. */
export function carriesFile(request: Request): boolean {
  return mediaTypeOf(request) === 'multipart/form-data' || queryOf(request).has('filename');
}

/** The file in a request: a multipart form, or a raw body that `?filename=` names. */
export async function incomingOf(
  request: Request,
  limits: Pick<UploadLimits, 'maxSize'>,
  defaultName?: string,
): Promise<Incoming & { field(name: string): string | undefined }> {
  refusePartialWrite(request);
  const query = queryOf(request);
  const idempotencyKey = idempotencyKeyOf(request);
  const size = declaredLength(request);
  const filename = query.get('filename');
  if (mediaTypeOf(request) === 'multipart/form-data') {
    checkSize(limits, (size ?? 0) - FORM_OVERHEAD);
    const form = await readForm(request);
    // A form field that the route never asks for has no effect.
    const used = new Set<string>();
    reportIgnoredFields(request, () => [...form.fields.keys()].filter((name) => !used.has(name)));
    const field = (name: string): string | undefined => {
      used.add(name);
      return form.fields.get(name) ?? query.get(name);
    };
    return {
      filename: filename || form.filename,
      body: form.body,
      leastSize: Math.max(0, (size ?? 0) - USUAL_FORM_OVERHEAD),
      options: () => parseOptions({ get: field }),
      idempotencyKey,
      field,
    };
  }
  const name = filename || defaultName;
  if (!name) {
    throw new AppError(
      'malformed',
      'file_missing',
      'Send a multipart form with the field "file", or a raw body with "?filename=".',
    );
  }
  return {
    filename: name,
    body: request.body ?? [],
    size,
    options: () => parseOptions(query),
    idempotencyKey,
    field: (name) => query.get(name),
  };
}
