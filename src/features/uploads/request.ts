import { type TProperties, type TSchema, Type as t } from '@sinclair/typebox';
import { AppError } from '../_core/errors.ts';
import {
  bytes,
  declaredLength,
  parseQuery,
  readMediaType,
  reportIgnoredFields,
} from '../_core/http/index.ts';
import { type Preconditions, parsePreconditions, refusePartialWrite } from '../_core/input/preconditions.ts';
import { checkSize, parseUploadDescription } from '../assets/index.ts';
import type { UploadLimits } from '../assets/schemas.ts';
import { FORM_OVERHEAD, readForm } from './form.ts';
import type { UploadInput } from './input.ts';
import { parseOptions } from './options.ts';
import { UploadOptions } from './schemas.ts';

const MAX_IDEMPOTENCY_KEY = 255;
const USUAL_FORM_OVERHEAD = 8192;

export const filenameQuery = {
  filename: t.Optional(t.String({ description: 'The name of a file that is sent as a raw body.' })),
};

/** Declares the two bodies that `parseUpload` reads: a form with a file and further `fields`, or the file alone. */
export function fileBodies(fields: TProperties = {}): Record<string, TSchema> {
  const file = bytes('application/octet-stream');
  return { 'multipart/form-data': t.Object({ file, ...fields }), 'application/octet-stream': file };
}

/** Gives the upload options of a request with a JSON body, and its preconditions. The body wins over the query. */
export function mergeOptions(
  request: Request,
  query: UploadOptions,
  body: UploadOptions,
): UploadOptions & { preconditions?: Preconditions } {
  const inBody = Object.entries(body).filter(([name]) => name in UploadOptions.properties);
  const preconditions = parsePreconditions(request.headers);
  const { title, alt, tags, customMetadata, ...others }: UploadOptions = {
    ...query,
    ...Object.fromEntries(inBody),
  };
  return {
    ...others,
    ...parseUploadDescription({ title, alt, tags, customMetadata }),
    ...(preconditions && { preconditions }),
  };
}

export function readIdempotencyKey(request: Request): string | undefined {
  const key = request.headers.get('idempotency-key') || undefined;
  if (key && key.length > MAX_IDEMPOTENCY_KEY) {
    throw new AppError(
      'invalid_idempotency_key',
      `Idempotency-Key can have at most ${MAX_IDEMPOTENCY_KEY} characters.`,
    );
  }
  return key;
}

/** For a route that takes either a file or JSON. */
export function carriesFile(request: Request): boolean {
  return readMediaType(request) === 'multipart/form-data' || parseQuery(request).has('filename');
}

/** A list may be sent as one field for each item. Returns it as JSON text if it was. */
function joinRepeated(values: string[]): string | undefined {
  return values.length > 1 ? JSON.stringify(values) : undefined;
}

/** The file in a request: a multipart form, or a raw body that `?filename=` names. */
export async function parseUpload(
  request: Request,
  limits: Pick<UploadLimits, 'maxSize'>,
  defaultName?: string,
): Promise<UploadInput & { field(name: string): string | undefined }> {
  refusePartialWrite(request);
  const query = parseQuery(request);
  const queryTags = joinRepeated(new URL(request.url).searchParams.getAll('tags'));
  if (queryTags) query.set('tags', queryTags);
  const idempotencyKey = readIdempotencyKey(request);
  const size = declaredLength(request);
  const filename = query.get('filename');
  if (readMediaType(request) === 'multipart/form-data') {
    checkSize(limits, (size ?? 0) - FORM_OVERHEAD);
    const form = await readForm(request);
    // A form field that the route never asks for has no effect.
    const used = new Set<string>();
    reportIgnoredFields(request, () => [...form.fields.keys()].filter((name) => !used.has(name)));
    const field = (name: string): string | undefined => {
      used.add(name);
      const repeated = name === 'tags' ? joinRepeated(form.getAll(name)) : undefined;
      return repeated ?? form.fields.get(name) ?? query.get(name);
    };
    return {
      filename: filename || form.filename,
      body: form.body,
      estimatedSize: Math.max(0, (size ?? 0) - USUAL_FORM_OVERHEAD),
      options: () => parseOptions({ get: field }),
      idempotencyKey,
      field,
    };
  }
  const name = filename || defaultName;
  if (!name) {
    throw new AppError(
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
