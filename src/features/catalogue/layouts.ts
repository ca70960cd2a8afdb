import { fold } from '../../shared/lib/text.ts';
import { textToHtml } from './html.ts';
import type { ProductRow } from './repository.ts';
import type { SheetLayout } from './schemas.ts';

/** What decides an export's columns. */
export interface Extent {
  mostImages: number;
  /** Such a product is exported with its id, by which an import finds it again. */
  hasProductWithoutSku: boolean;
}

export interface Layout {
  header: string[];
  rows(product: ProductRow, images: { url: string; alt: string }[]): string[][];
}

function idIfNeeded({ sku, id }: ProductRow): string {
  return sku ? '' : id;
}

function stowage({ mostImages, hasProductWithoutSku }: Extent): Layout {
  const places = Array.from({ length: Math.max(1, mostImages) }, (_, index) => index);
  const ifNeeded = (cell: string): string[] => (hasProductWithoutSku ? [cell] : []);
  const imageHeaders = places.flatMap((index) => [`Image ${index + 1}`, `Alt text ${index + 1}`]);
  return {
    header: ['SKU', 'Name', 'Description', 'Published', ...imageHeaders, ...ifNeeded('Stowage ID')],
    rows: (product, images) => [
      [
        product.sku ?? '',
        product.name,
        product.description,
        product.published ? 'yes' : 'no',
        ...places.flatMap((index) => [images[index]?.url ?? '', images[index]?.alt ?? '']),
        ...ifNeeded(idIfNeeded(product)),
      ],
    ],
  };
}

function shopify(): Layout {
  const handles = new Set<string>();
  const takeHandle = ({ id, name, sku }: ProductRow): string => {
    const slug = (text: string): string => (fold(text).match(/[\p{L}\p{N}]+/gu) ?? []).join('-');
    const choices = sku ? [slug(name), slug(`${name} ${sku}`)] : [];
    const handle = choices.find((choice) => choice && !handles.has(choice)) ?? id;
    handles.add(handle);
    return handle;
  };
  return {
    header: [
      ...['Handle', 'Title', 'Body (HTML)', 'Published', 'Option1 Name', 'Option1 Value', 'Variant SKU'],
      ...['Image Src', 'Image Position', 'Image Alt Text', 'Status'],
    ],
    rows(product, images) {
      const { name, description, published, sku } = product;
      const handle = takeHandle(product);
      const fields = [
        name,
        textToHtml(description),
        published ? 'TRUE' : 'FALSE',
        'Title',
        'Default Title',
        sku ?? '',
      ];
      const [first = ['', '', ''], ...more] = images.map(({ url, alt }, index) => [
        url,
        String(index + 1),
        alt,
      ]);
      return [
        [handle, ...fields, ...first, published ? 'active' : 'draft'],
        ...more.map((image) => [handle, ...fields.map(() => ''), ...image, '']),
      ];
    },
  };
}

/** WooCommerce's importer has no column for alt texts. */
function woocommerce({ hasProductWithoutSku }: Extent): Layout {
  const ifNeeded = (cell: string): string[] => (hasProductWithoutSku ? [cell] : []);
  return {
    header: [
      'Type',
      'SKU',
      'Name',
      'Published',
      'Visibility in catalog',
      'Description',
      'Images',
      ...ifNeeded('Meta: stowage_id'),
    ],
    rows: (product, images) => [
      [
        'simple',
        product.sku ?? '',
        product.name,
        product.published ? '1' : '-1',
        'visible',
        textToHtml(product.description),
        images.map(({ url }) => url).join(', '),
        ...ifNeeded(idIfNeeded(product)),
      ],
    ],
  };
}

export const LAYOUTS: Record<SheetLayout, (extent: Extent) => Layout> = { stowage, shopify, woocommerce };
