import { AppError } from '../../_core/errors.ts';
import { isId } from '../../_core/ids.ts';
import { MAX_SIDE } from '../../_core/images/index.ts';
import type { Transform } from '../../_core/images/schemas.ts';

export const PRESET_NAME = /^[a-z0-9][a-z0-9_-]{0,63}$/;
export const PRESET_NAME_RULE = 'a name of up to 64 lower-case letters, digits, hyphens and underscores';
const MAX_PADDING = 4000;
const BOOLEAN = oneOf({ true: true, false: false, 1: true, 0: false });

type Reader<Value> = [expected: string, read: (text: string) => Value | undefined];

function within(
  text: string,
  min: number,
  max: number,
  pattern = /^-?(\d+(\.\d+)?|\.\d+)$/,
): number | undefined {
  return pattern.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined;
}

function wholeNumber(min: number, max: number): Reader<number> {
  return [`a whole number from ${min} to ${max}`, (text) => within(text, min, max, /^\d+$/)];
}

function number(min: number, max: number): Reader<number> {
  return [`a number from ${min} to ${max}`, (text) => within(text, min, max)];
}

function oneOf<const Value>(values: Record<string, Value>): Reader<Value> {
  const known = new Map(Object.entries(values));
  return [`one of ${[...known.keys()].join(', ')}`, (text) => known.get(text)];
}

function readColour(text: string): string | undefined {
  const hex = text === 'white' ? 'fff' : text === 'black' ? '000' : text.replace(/^#/, '');
  if (!/^([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})$/.test(hex)) return undefined;
  return hex.length === 3 ? hex.replace(/./g, '$&$&') : hex.replace(/(?<=^.{6})ff$/, '');
}

/** Generated URLs list their parameters in this order. Signatures depend on it, so never reorder them. */
const READERS: { [Name in keyof Transform]-?: Reader<Transform[Name]> } = {
  preset: [PRESET_NAME_RULE, (text) => (PRESET_NAME.test(text) ? text : undefined)],
  w: wholeNumber(1, MAX_SIDE),
  h: wholeNumber(1, MAX_SIDE),
  dpr: number(1, 4),
  fit: oneOf({ cover: 'cover', contain: 'contain', inside: 'inside', fill: 'fill' }),
  crop: [
    '"smart", or left,top,width,height in pixels',
    (text) => (/^(smart|\d{1,5},\d{1,5}(,[1-9]\d{0,4}){2})$/.test(text) ? text : undefined),
  ],
  focal: [
    'x,y with each from 0 to 1',
    (text) => {
      const parts = text.split(',').map((part) => within(part, 0, 1));
      return parts.length === 2 && !parts.includes(undefined)
        ? parts.map((part) => Number(part?.toFixed(4))).join()
        : undefined;
    },
  ],
  rotate: oneOf({ 0: 0, 90: 90, 180: 180, 270: 270, '-90': 270 }),
  flip: oneOf({ h: 'h', v: 'v', both: 'both', horizontal: 'h', vertical: 'v' }),
  blur: number(0.3, 100),
  sharpen: ['a number from 0.1 to 10', (text) => (text === 'true' ? 1 : within(text, 0.1, 10))],
  greyscale: BOOLEAN,
  background: ['a colour such as ffffff or ffffff80', readColour],
  trim: ['true, or a tolerance from 2 to 100', (text) => BOOLEAN[1](text) ?? within(text, 2, 100, /^\d+$/)],
  padding: wholeNumber(0, MAX_PADDING),
  watermark: ['the id of an image', (text) => (isId(text) ? text : undefined)],
  watermarkPosition: oneOf({
    center: 'center',
    centre: 'center',
    top: 'top',
    bottom: 'bottom',
    left: 'left',
    right: 'right',
    'top-left': 'top-left',
    'top-right': 'top-right',
    'bottom-left': 'bottom-left',
    'bottom-right': 'bottom-right',
  }),
  watermarkSize: number(0.01, 1),
  watermarkOpacity: number(0.01, 1),
  keepCopyright: BOOLEAN,
  q: wholeNumber(1, 100),
  format: oneOf({ webp: 'webp', avif: 'avif', jpeg: 'jpeg', jpg: 'jpeg', png: 'png', auto: 'auto' }),
};

const ALIASES = new Map([
  ['width', 'w'],
  ['height', 'h'],
  ['quality', 'q'],
  ['bg', 'background'],
  ['grayscale', 'greyscale'],
]);

export function badParameter(field: string, complaint: string): AppError {
  return new AppError('invalid_transform', `"${field}" ${complaint}.`, { details: { field } });
}

/** A URL may carry unrelated parameters such as `utm_source`, so an unknown name is refused only with `strict`. */
export function parseTransform(given: Iterable<[string, unknown]>, strict = false): Transform {
  const values = new Map<string, unknown>();
  for (const [sent, value] of given) {
    const name = ALIASES.get(sent) ?? sent;
    if (!Object.hasOwn(READERS, name)) {
      if (strict)
        throw badParameter(sent, `is not a transform. The transforms are ${Object.keys(READERS).join(', ')}`);
      continue;
    }
    if (values.has(name)) throw badParameter(sent, 'is given twice');
    const [expected, read] = READERS[name as keyof Transform];
    const isPlain =
      typeof value !== 'object' || (Array.isArray(value) && value.every((item) => typeof item === 'number'));
    const parsed = isPlain ? read(String(value).toLowerCase()) : undefined;
    if (parsed === undefined) throw badParameter(sent, `must be ${expected}`);
    values.set(name, parsed);
  }
  return Object.fromEntries(
    Object.keys(READERS).flatMap((name) => (values.has(name) ? [[name, values.get(name)]] : [])),
  );
}

/** Refuses parameters that are each valid but make no sense together. */
export function checkCombination(transform: Transform): void {
  const { w, h, padding = 0, watermark } = transform;
  if (padding && [w, h].some((side) => side !== undefined && side <= 2 * padding))
    throw badParameter('padding', 'must be less than half of "w" and of "h", because it lies inside them');
  const orphan = Object.keys(transform).find((name) => name.startsWith('watermark'));
  if (orphan && !watermark) throw badParameter(orphan, 'needs "watermark", the id of an image');
}

/** Writes a parsed transform in its canonical form, which is the text that a signature covers. No value needs escaping. */
export function transformQuery(transform: Transform): string {
  return Object.entries(transform)
    .map(([name, value]) => `${name}=${value}`)
    .join('&');
}
