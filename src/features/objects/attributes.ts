// S3's limits on what is stored with an object.
import { KiB } from '../../shared/lib/bytes.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { isStorable } from './keys.ts';
import type { ObjectAttributes, ObjectTag } from './types.ts';

const MAX_TAGS = 10;
const MAX_TAG_KEY = 128;
const MAX_TAG_VALUE = 256;
/** Amazon allows 2 KiB of metadata in 8 KiB of headers. Other servers allow more, and their users rely on it. */
const MAX_METADATA_BYTES = 8 * KiB;

/** Returns the tags in the order of their keys. */
export function checkTags(tags: ObjectTag[]): ObjectTag[] {
  if (tags.length > MAX_TAGS) throw new AppError('invalid_tag', `An object can have ${MAX_TAGS} tags.`);
  for (const { key, value } of tags) {
    if (!key || key.length > MAX_TAG_KEY || !isStorable(key))
      throw new AppError('invalid_tag', `A tag's key must have 1 to ${MAX_TAG_KEY} characters, and no NUL.`);
    if (value.length > MAX_TAG_VALUE || !isStorable(value))
      throw new AppError('invalid_tag', `A tag's value can have ${MAX_TAG_VALUE} characters, and no NUL.`);
  }
  if (new Set(tags.map(({ key }) => key)).size < tags.length)
    throw new AppError('invalid_tag', 'Two tags have the same key.');
  return tags.map(({ key, value }) => ({ key, value })).sort((a, b) => (a.key < b.key ? -1 : 1));
}

function checkFields(what: string, fields: Record<string, string>): Record<string, string> {
  const texts = Object.entries(fields).flat();
  if (!texts.every(isStorable)) throw invalidField(what, `An object's ${what} cannot hold a NUL character.`);
  if (Buffer.byteLength(texts.join('')) > MAX_METADATA_BYTES)
    throw new AppError('metadata_too_large', `An object's ${what} can take ${MAX_METADATA_BYTES} bytes.`);
  return fields;
}

export function checkAttributes({
  headers = {},
  metadata = {},
  tags = [],
  isPublic,
}: ObjectAttributes): ObjectAttributes {
  return {
    headers: checkFields('headers', headers),
    metadata: checkFields('metadata', metadata),
    tags: checkTags(tags),
    isPublic,
  };
}
