// Rewrites an SVG so that librsvg draws what a browser shows, and reports what it will still leave out.
import type { Element } from 'domhandler';
import type { Warning } from '../../schemas.ts';
import { allElements, parseSvg, serialiseSvg, textContent } from './document.ts';
import { convertEmbeddedImages } from './embedded-images.ts';
import { replaceForeignObjects } from './foreign-objects.ts';
import { resolveStyles } from './styles.ts';

/** How deep an SVG may be embedded in other SVGs. */
export const MAX_NESTING = 4;
/** A browser's default. librsvg's own is 12. */
const DEFAULT_FONT_SIZE = '16';

function notDrawn(message: string): Warning {
  return { code: 'content_not_drawn', message };
}

const FOREIGN_OBJECT = notDrawn(
  'The HTML in a foreignObject was not drawn. At most its plain text is shown.',
);
const LOST_IMAGE = notDrawn(
  'A picture in the SVG was not drawn, because it is linked rather than embedded, or cannot be read.',
);
const LOST_REFERENCE = notDrawn('A part that the SVG takes from another file was not drawn.');
const LOST_STYLE = notDrawn('Some CSS in the SVG could not be applied, so colours or sizes may differ.');
const WEB_FONT: Warning = {
  code: 'font_missing',
  message: "The SVG's own web font was not used. Its text is drawn in one of the server's fonts.",
};
const ANIMATED: Warning = { code: 'animation_dropped', message: 'The SVG is drawn without its animation.' };

function findUnsupported(root: Element): (Warning | false)[] {
  const elements = allElements(root);
  const has = (pattern: RegExp): boolean => elements.some(({ name }) => pattern.test(name));
  const css = elements
    .filter(({ name }) => name === 'style')
    .map(textContent)
    .join('');
  return [
    (has(/^(animate|set$)/) || css.includes('@keyframes')) && ANIMATED,
    has(/^text$/) && (/@font-face|@import/.test(css) || has(/^font$/)) && WEB_FONT,
    elements.some(({ name, attribs }) => name === 'use' && /^\s*[^#\s]/.test(attribs.href ?? '')) &&
      LOST_REFERENCE,
  ];
}

export async function prepareSvg(bytes: Buffer, depth = 0): Promise<{ svg: Buffer; warnings: Warning[] }> {
  if (depth > MAX_NESTING) throw new Error('SVGs are embedded in each other too deeply');
  const original = parseSvg(bytes);
  const warnings = [replaceForeignObjects(original) && FOREIGN_OBJECT, ...findUnsupported(original)];
  const { root, isComplete } = resolveStyles(original);
  root.attribs['font-size'] ??= DEFAULT_FONT_SIZE;
  const lostImages = await convertEmbeddedImages(root, {
    keptFormats: ['png', 'jpeg'],
    async convertSvg(inner) {
      const prepared = await prepareSvg(inner, depth + 1);
      warnings.push(...prepared.warnings);
      return prepared.svg;
    },
  });
  warnings.push(!isComplete && LOST_STYLE, lostImages > 0 && LOST_IMAGE);
  return { svg: serialiseSvg(root), warnings: warnings.filter((warning) => warning !== false) };
}
