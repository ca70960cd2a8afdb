import { parseBoolean } from '../../shared/lib/booleans.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { parseJsonText, parseListText } from '../_core/input/structured-text.ts';
import { parseUploadDescription } from '../assets/index.ts';
import { SHA256_PATTERN, type UploadOptions } from './schemas.ts';

type Fields = Pick<Map<string, string>, 'get'>;

/** A blank field counts as absent, because a browser sends every input of a form. */
function readText(fields: Fields, name: string): string | undefined {
  return fields.get(name)?.trim() || undefined;
}

function readFlag(fields: Fields, name: string): boolean | undefined {
  const value = readText(fields, name);
  if (!value) return undefined;
  const flag = parseBoolean(value);
  if (flag === undefined) throw invalidField(name, `"${name}" must be true or false.`);
  return flag;
}

function readTags(fields: Fields): string[] | undefined {
  const text = readText(fields, 'tags');
  const tags = text === undefined ? undefined : parseListText(text);
  if (!tags || tags.every((tag) => typeof tag === 'string')) return tags;
  throw invalidField('tags', '"tags" must be a JSON array of strings, or tags separated by commas.');
}

function readCustomMetadata(fields: Fields): Record<string, unknown> | undefined {
  const text = readText(fields, 'customMetadata');
  if (!text) return undefined;
  const value = parseJsonText(text);
  if (typeof value === 'object' && value && !Array.isArray(value)) return value as Record<string, unknown>;
  throw invalidField('customMetadata', '"customMetadata" must be a JSON object.');
}

function readSha256(fields: Fields): string | undefined {
  const sha256 = readText(fields, 'sha256');
  if (sha256 && !SHA256_PATTERN.test(sha256))
    throw invalidField('sha256', '"sha256" must be 64 hexadecimal digits.');
  return sha256;
}

/** Reads and validates the upload options from fields that are all text. */
export function parseOptions(fields: Fields): UploadOptions {
  return {
    bucket: fields.get('bucket'),
    path: fields.get('path'),
    isPublic: readFlag(fields, 'isPublic'),
    overwrite: readFlag(fields, 'overwrite'),
    temporary: readFlag(fields, 'temporary'),
    ...parseFileOptions(fields),
  };
}

/** Reads only the options about the file itself, and not those that say where it goes. */
export function parseFileOptions(fields: Fields): UploadOptions {
  return {
    sha256: readSha256(fields),
    ...parseUploadDescription({
      title: fields.get('title'),
      alt: fields.get('alt'),
      tags: readTags(fields),
      customMetadata: readCustomMetadata(fields),
    }),
  };
}

/** Picks the options about the file itself, for a caller that decides for itself where the file goes. */
export function fileOptions({ title, alt, tags, customMetadata, sha256 }: UploadOptions): UploadOptions {
  return { title, alt, tags, customMetadata, sha256 };
}

export function checkHash(announced: string | null | undefined, actual: string): void {
  if (announced && announced.toLowerCase() !== actual)
    throw new AppError('hash_mismatch', `The file's SHA-256 is ${actual}, not the announced ${announced}.`);
}
