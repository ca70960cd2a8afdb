// A `foreignObject` holds HTML, which only a browser can lay out. Diagram tools use it for labels.
import { Element, isTag, isText, Text } from 'domhandler';
import { allElements, FOREIGN, setChildren } from './document.ts';

const LINE_BREAKING = /^(br|p|div|li|tr|h[1-6])$/;
const LINE_HEIGHT_EM = 1.3;
/** Moves a baseline down so that the line is centred on its position. */
const CENTRING_EM = 0.35;

function plainText(node: Element['children'][number]): string {
  if (isText(node)) return node.data.replace(/\s+/g, ' ');
  if (!isTag(node)) return '';
  const name = node.name.replace(FOREIGN, '');
  if (name === 'style' || name === 'script') return '';
  const text = node.children.map(plainText).join('');
  return LINE_BREAKING.test(name) ? `\n${text}\n` : text;
}

/** Returns the innermost value that the label's `style` attributes give, as the pattern's first group. */
function findStyle(label: Element, pattern: RegExp): string | undefined {
  return allElements(label)
    .map(({ attribs }) => pattern.exec(attribs.style ?? '')?.[1])
    .findLast(Boolean);
}

function toTextElement(label: Element): Element {
  const lines = plainText(label)
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const length = (name: string): number => Number.parseFloat(label.attribs[name] ?? '') || 0;
  const [x, y] = [length('x') + length('width') / 2, length('y') + length('height') / 2];
  const fontSize = findStyle(label, /font(?:-size)?\s*:[^;]*?([\d.]+px)/);
  const fill = findStyle(label, /(?:^|;)\s*color\s*:([^;!]+)/) ?? 'currentColor';
  const style = `text-anchor:middle;stroke:none;fill:${fill}${fontSize ? `;font-size:${fontSize}` : ''}`;
  const rows = lines.map((line, index) => {
    const dy = `${((index - (lines.length - 1) / 2) * LINE_HEIGHT_EM + CENTRING_EM).toFixed(2)}em`;
    return setChildren(new Element('text', { x: String(x), y: String(y), dy, style }), [new Text(line)]);
  });
  const { transform } = label.attribs;
  return setChildren(new Element('g', transform ? { transform } : {}), rows);
}

/** Replaces each `foreignObject` by its plain text. Returns whether a browser would have shown any of them. */
export function replaceForeignObjects(root: Element): boolean {
  let wasShown = false;
  const isLabel = (node: Element['children'][number]): node is Element =>
    isTag(node) && node.name === 'foreignObject';
  for (const parent of allElements(root).filter(({ children }) => children.some(isLabel))) {
    const hasFallback = parent.name === 'switch' && parent.children.filter(isTag).length > 1;
    const children = parent.children.flatMap((child): Element['children'] => {
      if (!isLabel(child)) return [child];
      // Illustrator keeps its own data in one that requires an extension, which browsers skip too.
      const { requiredExtensions = 'xhtml' } = child.attribs;
      if (!requiredExtensions.endsWith('xhtml')) return [];
      wasShown ||= child.children.some((node) => isTag(node) || plainText(node).trim());
      return hasFallback ? [] : [toTextElement(child)];
    });
    setChildren(parent, children);
  }
  return wasShown;
}
