// Finds what a browser shows of an SVG and librsvg leaves out.
import type { Element } from 'domhandler';
import type { Warning } from '../../schemas.ts';
import { allElements, textContent } from './document.ts';

/** A style sheet that matches this is inlined, so that `inlineValue` sees what it says. */
export const INSPECTED_PROPERTIES =
  /\b(background(-color)?|clip-path|(text-)?transform|translate|rotate|scale|d)\s*:/;

const WEB_FONT: Warning = {
  code: 'font_missing',
  message: "The SVG's own web font was not used. Its text is drawn in one of the server's fonts.",
};
const ANIMATED: Warning = { code: 'animation_dropped', message: 'The SVG is drawn without its animation.' };

export function notDrawn(message: string): Warning {
  return { code: 'content_not_drawn', message };
}

/** Returns the last value of a property in the `style` attribute, unless that is `none`. */
export function inlineValue({ attribs: { style } }: Element, property: string): string | undefined {
  if (!style?.includes(property)) return undefined;
  const value = [...style.matchAll(new RegExp(`(?:^|;)\\s*${property}\\s*:([^;!]+)`, 'g'))]
    .at(-1)?.[1]
    ?.trim();
  return value === 'none' ? undefined : value;
}

function unsupportedFeatures(element: Element): (string | false | undefined)[] {
  const { name, attribs } = element;
  const read = (property: string): string => inlineValue(element, property) ?? attribs[property] ?? '';
  const hasOwnOrigin =
    /[1-9]|center|right|bottom/.test(read('transform-origin')) || read('transform-box').includes('fill');
  return [
    name === 'textPath' && 'textPath',
    name === 'use' && /^\s*[^#\s]/.test(attribs.href ?? '') && 'a part from another file',
    /^(?!url)\w+\(/.test(read('clip-path')) && 'clip-path with a CSS shape',
    hasOwnOrigin && /rotate|scale|skew|matrix/.test(read('transform')) && 'transform-origin',
    ...['translate', 'rotate', 'scale', 'text-transform'].map(
      (it) => inlineValue(element, it) && `the CSS property ${it}`,
    ),
    !attribs.d && inlineValue(element, 'd') && 'the CSS property d',
  ];
}

/** `resolved` is `original` with its styles inlined. */
export function findUnsupported(original: Element, resolved: Element): Warning[] {
  const elements = allElements(original);
  const has = (pattern: RegExp): boolean => elements.some(({ name }) => pattern.test(name));
  const css = elements
    .filter(({ name }) => name === 'style')
    .map(textContent)
    .join('');
  const features = new Set(
    allElements(resolved).flatMap((element) => unsupportedFeatures(element).filter(Boolean)),
  );
  return [
    (has(/^(animate|set$)/) || css.includes('@keyframes')) && ANIMATED,
    has(/^text$/) && (/@font-face|@import/.test(css) || has(/^font$/)) && WEB_FONT,
    features.size > 0 && notDrawn(`The SVG was drawn without ${[...features].join(', ')}.`),
  ].filter((warning) => warning !== false);
}
