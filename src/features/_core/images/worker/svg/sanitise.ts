// Makes the copy of an SVG that is safe to serve: it runs no script, and fetches nothing.
import {
  type CSSToken,
  isTokenAtKeyword,
  isTokenBadURL,
  isTokenFunction,
  isTokenString,
  isTokenURL,
  isTokenWhitespace,
  tokenize,
} from '@csstools/css-tokenizer';
import { type Element, isTag, Text } from 'domhandler';
import { parseSvg, serialiseSvg, setChildren, textContent } from './document.ts';
import { convertEmbeddedImages, isImageElement } from './embedded-images.ts';
import { replaceForeignObjects } from './foreign-objects.ts';
import { MAX_NESTING } from './prepare.ts';

const ALLOWED_ELEMENTS = new Set(
  `svg g defs symbol use switch view a title desc style image path rect circle ellipse line polyline polygon
  text tspan textPath linearGradient radialGradient stop pattern clipPath mask marker filter feBlend
  feColorMatrix feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap
  feDistantLight feDropShadow feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge
  feMergeNode feMorphology feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence
  animate animateMotion animateTransform mpath set`.split(/\s+/),
);
/** Event handlers, and attributes other than `href` that can hold an address. */
const FORBIDDEN_ATTRIBUTE = /^(on|src|ping$|xmlns|.+href$)/i;
const ALLOWED_CSS_URL =
  /^(#|data:(image\/(png|jpeg|gif|webp|avif)|font\/[\w-]+|application\/(x-)?font-[\w-]+|application\/octet-stream)[;,])/i;
/** These take an address as a plain string. */
const FETCHING_FUNCTION = /^(src|image|(-\w+-)?image-set|expression)$/i;

function sanitiseToken(token: CSSToken, index: number, tokens: CSSToken[]): string {
  if (isTokenBadURL(token) || (isTokenURL(token) && !ALLOWED_CSS_URL.test(token[4].value))) return ' none ';
  if (isTokenAtKeyword(token) && /^import$/i.test(token[4].value)) return '@removed ';
  if (!isTokenFunction(token)) return token[1];
  if (!/^url$/i.test(token[4].value)) return FETCHING_FUNCTION.test(token[4].value) ? ' removed(' : token[1];
  const argument = tokens[index + (isTokenWhitespace(tokens[index + 1]) ? 2 : 1)];
  return isTokenString(argument) && ALLOWED_CSS_URL.test(argument[4].value) ? token[1] : ' removed(';
}

/** Works on tokens, as a browser does, so that an escape or a comment cannot hide an address. */
function sanitiseCss(css: string): string {
  return /[(@]/.test(css) ? tokenize({ css }).map(sanitiseToken).join('') : css;
}

function sanitiseAttribute(element: Element, name: string, value: string): string | undefined {
  if (FORBIDDEN_ATTRIBUTE.test(name)) return undefined;
  // `convertEmbeddedImages` checks the addresses of pictures.
  if (name === 'href') return isImageElement(element) || value.startsWith('#') ? value : undefined;
  if (name.toLowerCase() === 'href') return undefined;
  // An XML parser reads a line break in an attribute as a space, which changes where a CSS string ends.
  const flat = value.replace(/[\t\n\r]/g, ' ');
  // An animation splits its list before it parses each value.
  return name === 'values' ? flat.split(';').map(sanitiseCss).join(';') : sanitiseCss(flat);
}

function isAllowed({ name, attribs: { attributeName = '' } }: Element): boolean {
  const animated = attributeName.trim();
  return ALLOWED_ELEMENTS.has(name) && !/href/i.test(animated) && !FORBIDDEN_ATTRIBUTE.test(animated);
}

function sanitiseElement(element: Element): void {
  element.attribs = Object.fromEntries(
    Object.entries(element.attribs).flatMap(([name, value]) => {
      const safe = sanitiseAttribute(element, name, value);
      return safe === undefined ? [] : [[name, safe]];
    }),
  );
  if (element.name === 'style') setChildren(element, [new Text(sanitiseCss(textContent(element)))]);
  element.children = element.children.filter((child) => !isTag(child) || isAllowed(child));
  for (const child of element.children) if (isTag(child)) sanitiseElement(child);
}

export async function sanitiseSvg(bytes: Buffer, depth = 0): Promise<Buffer> {
  if (depth > MAX_NESTING) throw new Error('SVGs are embedded in each other too deeply');
  const root = parseSvg(bytes);
  replaceForeignObjects(root);
  sanitiseElement(root);
  await convertEmbeddedImages(root, {
    keptFormats: ['png', 'jpeg', 'gif', 'webp'],
    convertSvg: (inner) => sanitiseSvg(inner, depth + 1),
  });
  return serialiseSvg(root);
}
