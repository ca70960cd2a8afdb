import type { SheetChange, SheetField, SheetLayout } from '../../../../client/api.ts';

export const FIELD_LABELS: Record<SheetField, string> = {
  ignore: 'Not imported',
  sku: 'SKU',
  name: 'Name',
  description: 'Description',
  published: 'Published',
  image: 'Image URL',
  alt: 'Alt text',
  id: 'Stowage ID',
  handle: "The shop's own ID",
  position: 'Image position',
  variantImage: "A variant's image URL",
  type: 'Product type',
  parent: 'Parent product',
};

export const COMMON_FIELDS: SheetField[] = [
  'ignore',
  'sku',
  'name',
  'description',
  'published',
  'image',
  'alt',
];

export const LAYOUT_LABELS: Record<SheetLayout, string> = {
  stowage: 'Any spreadsheet',
  shopify: 'Shopify',
  woocommerce: 'WooCommerce',
};

export const ENCODINGS: [string, string][] = [
  ['windows-1252', 'Western European (Windows)'],
  ['macintosh', 'Western European (Mac)'],
  ['windows-1250', 'Central European'],
  ['windows-1257', 'Baltic'],
  ['windows-1254', 'Turkish'],
  ['windows-1251', 'Cyrillic'],
  ['windows-1253', 'Greek'],
  ['windows-1255', 'Hebrew'],
  ['windows-1256', 'Arabic'],
  ['shift_jis', 'Japanese'],
  ['gb18030', 'Simplified Chinese'],
  ['big5', 'Traditional Chinese'],
  ['euc-kr', 'Korean'],
];

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function describeChange({ action, fields, newImages }: SheetChange): string {
  const parts = fields.map(({ field, from, to }) => {
    if (field === 'order') return 'Photos reordered';
    if (field === 'published') return to === 'true' ? 'Published' : 'Made a draft';
    return to ? `${FIELD_LABELS[field]}: “${from}” becomes “${to}”` : `${FIELD_LABELS[field]} removed`;
  });
  if (action === 'create') parts.push('New product');
  if (newImages > 0) parts.push(`${counted(newImages, 'photo')} to fetch`);
  return parts.join(' · ');
}
