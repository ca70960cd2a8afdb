import { fold } from '../../shared/lib/text.ts';
import { invalidField } from '../_core/errors.ts';
import { SheetField, type SheetLayout } from './schemas.ts';
import { columnLetters } from './sheet/write.ts';

export interface Column {
  header: string;
  field: SheetField;
}

type Names = Partial<Record<SheetField, string>>;

const MAX_HEADER_LENGTH = 200;
const FIELDS: string[] = SheetField.anyOf.map((literal) => literal.const);
const REPEATABLE: SheetField[] = ['ignore', 'image', 'alt'];

/** Headers as `simplify` gives them. Where a sheet has several for one field, the earliest here wins. */
const HEADERS: Record<SheetLayout, Names> = {
  stowage: {
    sku: 'sku productsku itemsku variantsku skucode skunumber skuid stockcode productcode itemcode itemnumber itemno articlenumber articleno articlecode partnumber partno productnumber stylenumber artikelnummer artikelnr artnr reference referencia ref code codigo codice ugs article item',
    name: 'name productname title producttitle itemname product artikelname produktname bezeichnung titel nom nombre nome naam nazwa',
    description:
      'description productdescription longdescription desc details body beschreibung descripcion descrizione omschrijving opis shortdescription',
    published: 'published ispublished publish status active visible live public veroffentlicht publie',
    image:
      'image images imageurl imageurls imagesrc imagelink additionalimagelink additionalimages mainimage mainimageurl productimage photo photos photourl photourls picture pictures pictureurl img imgurl bild bilder bildurl imagen foto',
    alt: 'alt alttext imagealt imagealttext photoalt photoalttext altimage',
    id: 'stowageid',
  },
  shopify: {
    handle: 'handle urlhandle',
    sku: 'variantsku sku',
    name: 'title',
    description: 'bodyhtml description',
    published: 'status published publishedononlinestore',
    image: 'imagesrc productimageurl',
    position: 'imageposition',
    alt: 'imagealttext',
    variantImage: 'variantimage variantimageurl',
  },
  woocommerce: {
    handle: 'id',
    type: 'type',
    parent: 'parent',
    sku: 'sku',
    name: 'name',
    description: 'description shortdescription',
    published: 'published',
    image: 'images',
    id: 'metastowageid',
  },
};

const LOOKUP = new Map(
  Object.entries(HEADERS).flatMap(([layout, fields]) =>
    Object.entries(fields).flatMap(([field, names]) =>
      names
        .split(' ')
        .map((name, rank) => [`${layout} ${name}`, { field: field as SheetField, rank }] as const),
    ),
  ),
);

/** "Image 2 URL" gives `imageurl`. */
function simplify(header: string): string {
  return fold(header.slice(0, MAX_HEADER_LENGTH)).replace(/[^\p{L}]/gu, '');
}

export function detectLayout(headers: string[]): SheetLayout {
  const names = new Set(headers.map(simplify));
  const has = (...wanted: string[]): boolean => wanted.some((name) => names.has(name));
  if (has('handle', 'urlhandle') && has('title', 'variantsku', 'imagesrc', 'productimageurl'))
    return 'shopify';
  const isWoo = has('isfeatured', 'visibilityincatalog', 'regularprice', 'parent', 'metastowageid');
  return isWoo && has('type') && has('sku') ? 'woocommerce' : 'stowage';
}

/** Counts the different fields that a row's cells name. A SKU counts double. */
export function scoreHeader(cells: string[]): number {
  const layout = detectLayout(cells);
  const fields = new Set(cells.flatMap((cell) => LOOKUP.get(`${layout} ${simplify(cell)}`)?.field ?? []));
  return fields.size + (fields.has('sku') ? 1 : 0);
}

function parseChoices(given: string): (SheetField | undefined)[] {
  const choices = given.split(',').map((entry) => entry.trim() || undefined);
  for (const [index, choice] of choices.entries()) {
    if (!choice) continue;
    if (!FIELDS.includes(choice))
      throw invalidField('columns', `"${choice}" is not a field. Choose from ${FIELDS.join(', ')}.`);
    if (!REPEATABLE.includes(choice as SheetField) && choices.indexOf(choice) < index)
      throw invalidField('columns', `Only one column can be "${choice}".`);
  }
  return choices as (SheetField | undefined)[];
}

/** Guesses each column's field from its header. `corrections` is the `columns` option. */
export function chooseColumns(headers: string[], layout: SheetLayout, corrections = ''): Column[] {
  const choices = parseChoices(corrections);
  const guesses = headers.map((header, index) =>
    choices[index] ? undefined : LOOKUP.get(`${layout} ${simplify(header)}`),
  );
  const guess = (index: number): SheetField => {
    const own = guesses[index];
    if (!own || REPEATABLE.includes(own.field)) return own?.field ?? 'ignore';
    const isBeaten = guesses.some(
      (other, place) =>
        other?.field === own.field && (other.rank < own.rank || (other.rank === own.rank && place < index)),
    );
    return isBeaten || choices.includes(own.field) ? 'ignore' : own.field;
  };
  return headers.map((header, index) => ({
    header: header.trim().slice(0, MAX_HEADER_LENGTH).replaceAll('\0', '') || columnLetters(index),
    field: choices[index] ?? guess(index),
  }));
}
