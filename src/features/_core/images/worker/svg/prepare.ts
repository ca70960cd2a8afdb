// Rewrites an SVG so that librsvg draws what a browser shows, and reports what it will still leave out.
import { Element } from 'domhandler';
import type { Warning } from '../../schemas.ts';
import { parseSvg, serialiseSvg } from './document.ts';
import { convertEmbeddedImages } from './embedded-images.ts';
import { replaceForeignObjects } from './foreign-objects.ts';
import { resolveStyles } from './styles.ts';
import { findUnsupported, inlineValue, notDrawn } from './unsupported.ts';

/** How deep an SVG may be embedded in other SVGs. */
export const MAX_NESTING = 4;
/** A browser's default. librsvg's own is 12. */
const DEFAULT_FONT_SIZE = '16';

const FOREIGN_OBJECT = notDrawn(
  'The HTML in a foreignObject was not drawn. At most its plain text is shown.',
);
const LOST_IMAGE = notDrawn(
  'A picture in the SVG was not drawn, because it is linked rather than embedded, or cannot be read.',
);
const LOST_STYLE = notDrawn('Some CSS in the SVG could not be applied, so colours or sizes may differ.');

/** A browser paints the root's CSS background, which diagram tools use for their white. */
function paintBackground(root: Element): void {
  const colour = inlineValue(root, 'background-color') ?? inlineValue(root, 'background');
  const { viewBox, width, height } = root.attribs;
  const box = viewBox?.trim().split(/[\s,]+/) ?? ['0', '0', width, height];
  const [left = 0, top = 0, across = 0, down = 0] = box.map((value) => Number.parseFloat(value ?? ''));
  if (!colour || !(across > 0 && down > 0) || (!viewBox && `${width}${height}`.includes('%'))) return;
  // The margin covers the bars around a `viewBox` whose shape differs from the picture's.
  const margin = 4 * Math.max(across, down);
  const d = `M${left - margin} ${top - margin}h${3 * margin}v${3 * margin}h${-3 * margin}z`;
  root.children.unshift(
    new Element('path', { d, style: `fill:none;fill:${colour};fill-opacity:1;stroke:none` }),
  );
}

export async function prepareSvg(bytes: Buffer, depth = 0): Promise<{ svg: Buffer; warnings: Warning[] }> {
  if (depth > MAX_NESTING) throw new Error('SVGs are embedded in each other too deeply');
  const original = parseSvg(bytes);
  const warnings = [replaceForeignObjects(original) && FOREIGN_OBJECT];
  const { root, isComplete } = resolveStyles(original);
  warnings.push(...findUnsupported(original, root));
  paintBackground(root);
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
