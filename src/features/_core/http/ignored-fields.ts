import { AppError } from '../errors.ts';

export const IGNORED_FIELDS_HEADER = 'Stowage-Ignored-Fields';

/** These keep the header within the 4 KiB that some proxies allow for all of a response's headers. */
const MAX_NAME_LENGTH = 100;
const MAX_HEADER_LENGTH = 2000;

const sources = new WeakMap<Request, (() => Iterable<string>)[]>();

/**
 * Has a successful response name fields of the request that had no effect. `names` is called once the
 * route has finished, since a form's fields may follow its file.
 */
export function reportIgnoredFields(request: Request, names: () => Iterable<string>): void {
  sources.set(request, [...(sources.get(request) ?? []), names]);
}

const strictRequests = new WeakSet<Request>();

/** Makes `noteUnknownFields` throw for this request. */
export function refuseUnknownFields(request: Request): void {
  strictRequests.add(request);
}

/** Refuses the fields that a route does not declare or, on a lenient route, reports them. */
export function noteUnknownFields(request: Request, names: string[], part: 'query' | 'body'): void {
  const field = names[0]?.slice(0, MAX_NAME_LENGTH);
  if (field === undefined) return;
  if (strictRequests.has(request))
    throw new AppError('unknown_field', `This route takes no "${field}" in its ${part}.`, {
      kind: part === 'body' ? 'invalid' : 'malformed',
      details: { field },
    });
  reportIgnoredFields(request, () => names);
}

/** The header's value: percent-encoded names separated by commas, as many as fit. Empty if there are none. */
export function formatIgnoredFields(request: Request): string {
  let value = '';
  for (const name of new Set(sources.get(request)?.flatMap((names) => [...names()]))) {
    const encoded = encodeURIComponent(name.slice(0, MAX_NAME_LENGTH).toWellFormed());
    if (value.length + encoded.length > MAX_HEADER_LENGTH) break;
    if (encoded) value += value ? `, ${encoded}` : encoded;
  }
  return value;
}
