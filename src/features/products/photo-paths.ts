// Decides a photo's product and its place in the gallery, from its name and its folders.
import { cleanName, cleanText, splitName } from '../../shared/lib/names.ts';
import { isDistinctive, looseSku, type NameMatch, type SkuIndex, splitWords, VIEW_WORD } from './matching.ts';
import type { PhotoMatch } from './schemas.ts';

const MAX_FOLDERS = 4;
const MAX_NAME_LENGTH = 255;
const COVER_WORD = /^(?:front|main|hero|cover|primary)\d*$/;
const YEAR = /(?<!\d)20[1-3]\d(?!\d)/;
const CAMERA_NAME = /^(?:(?:img|dsc[fn]?|pxl|image|photo|pic|picture|screenshot)(?![a-z])|\d{1,3}$)/i;

/** Text that sorts as people expect when compared plainly, with 2 before 10. */
function naturalKey(text: string): string {
  return splitWords(text)
    .join(' ')
    .replace(/\d+/g, (digits) => digits.padStart(10, '0'));
}

/** "front" and "main" come first, then the bare SKU, then numbers, then other words. */
function positionKey(rest: string, filename: string): string {
  const rank = splitWords(rest).some((word) => COVER_WORD.test(word)) ? 0 : 1;
  return `${rank}${naturalKey(rest)}\t${naturalKey(filename.slice(-MAX_NAME_LENGTH))}`;
}

/** Removes the views and positions from the end of a name, which leaves `AB-100` of `AB-100-front_2`. */
function stripViews(stem: string): string {
  let name = stem;
  for (;;) {
    const [suffix, word = ''] = /[\s_.-]\(?([\p{L}\p{N}]{1,12})\)?$/u.exec(name) ?? [];
    if (!suffix) return name;
    const before = name.slice(0, -suffix.length).trimEnd();
    const isPosition = /^\d{1,2}$/.test(word) && (!suffix.startsWith('-') || /\d/.test(before));
    if (!before || !(isPosition || VIEW_WORD.test(word.toLowerCase()))) return name;
    name = before;
  }
}

/** Guesses the SKU of a product that does not exist yet. */
function suggestSku(stem: string, folder = ''): string | null {
  const name = stripViews(stem);
  if (!CAMERA_NAME.test(name) && !VIEW_WORD.test(name.toLowerCase()) && /\d/.test(name)) return name;
  const looksLikeSku = isDistinctive(folder) && /^\S*\d\S*$/.test(folder) && !YEAR.test(folder);
  return looksLikeSku ? folder : null;
}

/** The nearest folder that names a SKU. */
function matchFolders(index: SkuIndex, folders: string[]): NameMatch | undefined {
  for (const folder of folders.toReversed()) {
    const match = index.match(folder);
    if (!match) continue;
    // A folder named by a date must not pass for the SKU `2024` with a position.
    const isByChance = match.rest !== '' && !isDistinctive(match.products[0]?.sku ?? '');
    return { ...match, isDoubtful: match.isDoubtful || isByChance };
  }
  return undefined;
}

function reconcile(stem: string, byName?: NameMatch, byFolder?: NameMatch): NameMatch | undefined {
  if (!byFolder || (byName && byFolder.isDoubtful)) return byName;
  // In a product's folder, `1.jpg` is the first photo, even if another product has the SKU `1`.
  if (!byName || /^\d{1,2}$/.test(stem)) return { ...byFolder, rest: stem };
  if (byFolder.products.every((product) => byName.products.includes(product)))
    return { ...byFolder, rest: byName.rest };
  const folderSku = looseSku(byFolder.products[0]?.sku ?? '');
  if (byName.products.every(({ sku }) => looseSku(sku ?? '').startsWith(`${folderSku}-`))) return byName;
  return { ...byName, products: [...new Set([...byName.products, ...byFolder.products])], isDoubtful: true };
}

export function matchPhoto(skus: SkuIndex, filename: string, index: number): PhotoMatch {
  const stem = splitName(cleanName(filename))[0].trim();
  const folders = filename
    .split(/[/\\]/)
    .slice(-MAX_FOLDERS - 1, -1)
    .map((folder) => cleanText(folder.slice(0, MAX_NAME_LENGTH)));
  const match = reconcile(stem, skus.match(stem), matchFolders(skus, folders));
  const isSure = match?.products.length === 1 && !match.isDoubtful;
  const suggestedSku = isSure ? null : suggestSku(stem, folders.at(-1));
  return {
    index,
    filename,
    status: isSure ? 'matched' : match ? 'ambiguous' : 'unmatched',
    products: match?.products ?? [],
    suggestedSku,
    sortKey: positionKey(match?.rest ?? stem, filename),
  };
}

/** Sorts by SKU, and then into gallery order. Plain comparisons keep this quick for thousands of names. */
export function listingKey({ products: [product], sortKey }: PhotoMatch): string {
  return `${naturalKey(product?.sku ?? '')}\t${product?.id ?? ''}\t${sortKey}`;
}
