// Rewrites CSS values into the older syntax that librsvg understands.
import { calc } from '@csstools/css-calc';
import { color, serializeRGB } from '@csstools/css-color-parser';
import {
  type ComponentValue,
  isFunctionNode,
  isTokenNode,
  parseListOfComponentValues,
} from '@csstools/css-parser-algorithms';
import { isTokenComma, isTokenDimension, isTokenIdent, tokenize } from '@csstools/css-tokenizer';

export type LookUp = (name: string) => string | undefined;

/** Browsers have 96 pixels to the inch, where libvips has 72. */
const PIXELS_PER_UNIT = new Map(
  Object.entries({ in: 96, cm: 96 / 2.54, mm: 96 / 25.4, q: 96 / 101.6, pt: 96 / 72, pc: 16, rem: 16 }),
);
/** Variables that repeat each other can grow exponentially. */
const MAX_VALUE_LENGTH = 65_536;

/** Matches any text that may hold a value to rewrite. */
export const MODERN_VALUE =
  /\b(var|calc|min|max|clamp|hsla?|hwb|(ok)?l(ab|ch)|color(-mix)?|light-dark)\(|rgba?\([^,)]*[)(]|\d(in|[cm]m|q|p[tc]|rem)\b/i;
/** Matches a function that is left over because it could not be computed. */
export const UNRESOLVED_VALUE = /\b(calc|min|max|clamp|hwb|(ok)?l(ab|ch)|color(-mix)?)\(/i;

function parse(css: string): ComponentValue[] {
  return parseListOfComponentValues(tokenize({ css }));
}

function splitAtComma(nodes: ComponentValue[]): [ComponentValue[], ComponentValue[] | undefined] {
  const comma = nodes.findIndex((node) => isTokenNode(node) && isTokenComma(node.value));
  return comma < 0 ? [nodes, undefined] : [nodes.slice(0, comma), nodes.slice(comma + 1)];
}

function substitute(nodes: ComponentValue[], lookUp: LookUp): string | undefined {
  let result = '';
  for (const node of nodes) {
    let text: string | undefined;
    if (!isFunctionNode(node)) text = node.toString();
    else if (node.getName().toLowerCase() === 'var') {
      const [name, fallback] = splitAtComma(node.value);
      text = lookUp(name.join('').trim()) ?? (fallback && substitute(fallback, lookUp)?.trim());
    } else {
      const inner = substitute(node.value, lookUp);
      text = inner === undefined ? undefined : `${node.getName()}(${inner})`;
    }
    if (text === undefined || result.length + text.length > MAX_VALUE_LENGTH) return undefined;
    result += text;
  }
  return result;
}

/** Replaces each `var()`. Returns nothing if one has neither a value nor a fallback. */
export function substituteVariables(value: string, lookUp: LookUp): string | undefined {
  return /var\(/i.test(value) ? substitute(parse(value), lookUp) : value;
}

function simplifyNode(node: ComponentValue, currentColor: string, isArgument: boolean): string {
  if (isTokenNode(node)) {
    const token = node.value;
    if (isArgument && isTokenIdent(token) && /^currentcolor$/i.test(token[4].value)) return currentColor;
    if (!isTokenDimension(token)) return node.toString();
    const factor = PIXELS_PER_UNIT.get(token[4].unit.toLowerCase());
    return factor ? `${Number((token[4].value * factor).toFixed(4))}px` : node.toString();
  }
  if (!isFunctionNode(node)) return node.toString();
  const name = node.getName().toLowerCase();
  const parts = name === 'light-dark' ? splitAtComma(node.value)[0] : node.value;
  const inner = parts.map((part) => simplifyNode(part, currentColor, true)).join('');
  if (name === 'light-dark') return inner.trim();
  const call = `${node.getName()}(${inner})`;
  if (/^(calc|min|max|clamp)$/.test(name)) return calc(call);
  // The parser is given the original first, since a colour inside it must not be clipped before mixing.
  const parsed = color(node) || color(parse(call)[0] ?? node);
  // Browsers clip a colour outside sRGB, rather than mapping it into the gamut.
  return parsed && typeof parsed.alpha === 'number' ? serializeRGB(parsed, false).toString() : call;
}

/** Turns colour functions into `rgb()`, physical units into pixels, and `calc()` into its result. */
export function simplifyValue(value: string, currentColor: string): string {
  if (!MODERN_VALUE.test(value)) return value;
  return parse(value)
    .map((node) => simplifyNode(node, currentColor, false))
    .join('');
}
