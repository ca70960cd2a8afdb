import { formatBytes, KiB } from '../../shared/lib/bytes.ts';
import { fold } from '../../shared/lib/text.ts';
import type { Transaction } from '../_core/database/index.ts';
import { type AppError, invalidField } from '../_core/errors.ts';
import type { Analysis } from '../_core/images/index.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { findPreviousAnalysis } from './repositories/analyses.ts';
import { type AssetRow, updateAsset } from './repositories/assets.ts';
import type { AssetChanges } from './schemas.ts';

/** What a request can change, and the tags that a bulk action adds or removes. */
export type AssetUpdate = AssetChanges & { addTags?: string[]; removeTags?: string[] };

export type UploadDescription = Pick<AssetChanges, 'title' | 'alt' | 'tags' | 'customMetadata'>;

const TITLE_LENGTH = { min: 0, max: 255 };
const ALT_LENGTH = { min: 0, max: 1000 };
const MAX_TAGS = 100;
/** Tags that differ only in case or accents count as one, so a request may hold more than a file keeps. */
const MAX_TAG_SPELLINGS = 5 * MAX_TAGS;
const MAX_CUSTOM_BYTES = 64 * KiB;
const MAX_CUSTOM_DEPTH = 32;

function tooManyTags(): AppError {
  return invalidField('tags', `A file can have ${MAX_TAGS} tags.`);
}

function cleanTags(given: string[]): string[] {
  const spellings = [...new Set(given)].filter((tag) => tag.trim());
  if (spellings.length > MAX_TAG_SPELLINGS) throw tooManyTags();
  const tags = spellings.map((tag) => parseLine('tags', tag, { max: 100 }));
  const distinct = [...Map.groupBy(tags, fold).values()].flatMap((same) => same.slice(0, 1));
  if (distinct.length > MAX_TAGS) throw tooManyTags();
  return distinct;
}

/** PostgreSQL cannot store a NUL character or an unpaired surrogate in JSON. */
function isStorable(value: unknown, depth: number): boolean {
  if (typeof value === 'string') return value.isWellFormed() && !value.includes('\0');
  if (typeof value !== 'object' || value === null) return true;
  const parts = Array.isArray(value) ? value : [...Object.keys(value), ...Object.values(value)];
  return depth < MAX_CUSTOM_DEPTH && parts.every((part) => isStorable(part, depth + 1));
}

function checkCustom(custom: Record<string, unknown>): Record<string, unknown> {
  if (isStorable(custom, 0) && Buffer.byteLength(JSON.stringify(custom)) <= MAX_CUSTOM_BYTES) return custom;
  const limits = `${formatBytes(MAX_CUSTOM_BYTES)} and ${MAX_CUSTOM_DEPTH} levels`;
  throw invalidField('customMetadata', `Custom metadata can have at most ${limits}, and no NUL character.`);
}

/** Validates the changes, and returns the asset's descriptive columns with the changes applied. */
export function mergeDescription(
  asset: AssetRow,
  changes: AssetUpdate,
): Pick<AssetRow, 'title' | 'alt' | 'tags' | 'custom' | 'focalPoint'> {
  const {
    title = asset.title,
    alt = asset.alt,
    tags = asset.tags,
    addTags = [],
    removeTags = [],
    customMetadata = asset.custom,
    focalPoint = asset.focalPoint,
  } = changes;
  const removed = new Set(cleanTags(removeTags).map(fold));
  return {
    title: parseLine('title', title, TITLE_LENGTH),
    alt: parseLine('alt', alt, ALT_LENGTH),
    tags: cleanTags([...tags, ...addTags]).filter((tag) => !removed.has(fold(tag))),
    custom: checkCustom(customMetadata),
    focalPoint: focalPoint && { x: focalPoint.x, y: focalPoint.y },
  };
}

/** Validates what an upload says about its file, and returns only the fields that it gives. Blank text is not given. */
export function parseUploadDescription({
  title,
  alt,
  tags,
  customMetadata,
}: UploadDescription): UploadDescription {
  return {
    ...(title?.trim() && { title: parseLine('title', title, TITLE_LENGTH) }),
    ...(alt?.trim() && { alt: parseLine('alt', alt, ALT_LENGTH) }),
    ...(tags && { tags: cleanTags(tags) }),
    ...(customMetadata && { customMetadata: checkCustom(customMetadata) }),
  };
}

/**
 * Returns the title and tags that the file itself holds. After a replacement, each is used only if the
 * asset still has what the previous file gave it, so that nothing a person typed is lost.
 */
async function embeddedDescription(
  trx: Transaction,
  asset: AssetRow,
  { title, keywords }: Pick<Analysis, 'title' | 'keywords'>,
): Promise<UploadDescription> {
  if (!title && !keywords) return {};
  const previous = asset.version > 1 ? await findPreviousAnalysis(trx, asset) : undefined;
  const isTitleUntouched = !asset.title || asset.title === previous?.title;
  const areTagsUntouched = asset.tags.length === 0 || Bun.deepEquals(asset.tags, previous?.keywords);
  return {
    ...(title && isTitleUntouched && { title }),
    ...(keywords && areTagsUntouched && { tags: keywords }),
  };
}

/** Describes a file that was just uploaded. What the upload gives wins over what the file says about itself. */
export async function describeUpload(
  trx: Transaction,
  asset: AssetRow,
  given: UploadDescription,
  analysis: Analysis | null,
): Promise<AssetRow> {
  const changes = {
    ...(await embeddedDescription(trx, asset, analysis ?? {})),
    ...parseUploadDescription(given),
  };
  return Object.keys(changes).length > 0
    ? updateAsset(trx, asset.id, mergeDescription(asset, changes))
    : asset;
}

/** Gives the asset `targetId` the title, alt text, tags, custom metadata, focal point and edit of `source`. */
export async function copyDescription(trx: Transaction, source: AssetRow, targetId: string): Promise<void> {
  const { title, alt, tags, custom, focalPoint, edit } = source;
  await updateAsset(trx, targetId, { title, alt, tags, custom, focalPoint, edit });
}
