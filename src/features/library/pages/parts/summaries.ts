import { splitName } from '../../../../shared/lib/names.ts';
import type { Asset } from '../../../assets/schemas.ts';
import { SORTED_ON_PAGE } from '../../page-props.ts';
import type { AssetSummary } from '../../schemas.ts';

type Size = Pick<AssetSummary, 'width' | 'height'>;

const collator = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });
const KINDS: Record<string, string> = { image: 'picture', video: 'video', audio: 'audio' };

function editedSize({ original, metadata, edit }: Asset): Size {
  const { width, height } = edit?.crop ?? (original.width ? original : metadata);
  return (edit?.rotate ?? 0) % 180 === 0 ? { width, height } : { width: height, height: width };
}

export function summarise(asset: Asset): AssetSummary {
  const { id, name, path, tags, original } = asset;
  const folder = path.slice(0, -name.length);
  return { id, folder, name, mimeType: original.mimeType, tags, ...editedSize(asset) };
}

/** Such as "JPG picture" or "PDF". */
export function describeKind({ name, mimeType }: AssetSummary): string {
  const extension = splitName(name)[1].slice(1).toUpperCase();
  return `${extension} ${KINDS[mimeType.split('/')[0] ?? ''] ?? ''}`.trim() || 'File';
}

export function describeDimensions({ mimeType, width, height }: AssetSummary): string {
  return width && height && mimeType.startsWith('image/') ? `${width} × ${height}` : '';
}

function sortValue(file: AssetSummary, column: string): string {
  if (column === 'type') return describeKind(file);
  if (column === 'tags') return file.tags.join(', ');
  return describeDimensions(file) && String((file.width ?? 0) * (file.height ?? 0));
}

/** Sorts by a column that the server does not sort by. Files with nothing in that column come last. */
export function sortSummaries(files: AssetSummary[], sort = ''): AssetSummary[] {
  const column = SORTED_ON_PAGE.exec(sort)?.[1];
  if (!column) return files;
  const sign = sort.startsWith('-') ? -1 : 1;
  return files
    .map((file) => ({ file, value: sortValue(file, column) }))
    .sort((a, b) => Number(!a.value) - Number(!b.value) || sign * collator.compare(a.value, b.value))
    .map(({ file }) => file);
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
