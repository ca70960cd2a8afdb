// Works out which CSS declarations apply to each element of an SVG.
import { compile } from 'css-select';
import { parse as parseSelector, type Selector } from 'css-what';
import type { AnyNode, Element } from 'domhandler';
import { type AtRule, type Container, parse as parseCss } from 'postcss';
import { textContent } from './document.ts';

export interface Declaration {
  property: string;
  value: string;
  /** Of two declarations the higher rank wins, and of two equal ranks the later one. */
  rank: number;
}

interface Rule {
  matches: (element: Element) => boolean;
  declarations: Declaration[];
}

const RANK = { element: 1, class: 1e3, id: 1e6, unlayered: 1e9, inline: 1e10, important: 1e11 };

function specificity(selector: Selector[]): number {
  return selector.reduce((sum, part) => {
    if (part.type === 'tag') return sum + RANK.element;
    if (part.type === 'attribute')
      return sum + (part.name === 'id' && part.ignoreCase === 'quirks' ? RANK.id : RANK.class);
    if (part.type !== 'pseudo' || part.name === 'where') return sum;
    return sum + (Array.isArray(part.data) ? Math.max(...part.data.map(specificity)) : RANK.class);
  }, 0);
}

function ownDeclarations(block: Container, rank: number): Declaration[] {
  return (block.nodes ?? [])
    .filter((node) => node.type === 'decl')
    .map(({ prop, value, important }) => ({
      property: prop.startsWith('--') ? prop : prop.toLowerCase(),
      value: value.trim(),
      rank: rank + (important ? RANK.important : 0),
    }));
}

/** The picture is drawn as on a screen with a light theme. */
function applies({ name, params }: AtRule): boolean {
  if (name === 'supports') return !params.startsWith('not');
  if (name !== 'media') return name === 'layer';
  const holds = /^(only )?(all|screen|\(\s*prefers-color-scheme\s*:\s*light\s*\))$/i;
  return params.split(',').some((query) =>
    query
      .trim()
      .split(/\s+and\s+/)
      .every((part) => holds.test(part)),
  );
}

function compileRules(selectors: string[], block: Container, rank: number): Rule[] {
  return selectors.flatMap((selector) => {
    try {
      const declarations = ownDeclarations(block, rank + specificity(parseSelector(selector)[0] ?? []));
      return [{ matches: compile<AnyNode, Element>(selector, { xmlMode: true }), declarations }];
    } catch {
      // A selector such as `::before` or `:focus` matches nothing in a still picture.
      return [];
    }
  });
}

function collectRules(block: Container, parents: string[], rank: number): Rule[] {
  const parent = `:is(${parents.join()})`;
  const nest = (selector: string): string =>
    selector.includes('&') ? selector.replaceAll('&', parent) : `${parent} ${selector}`;
  const inner = (block.nodes ?? []).flatMap((node) => {
    if (node.type === 'rule')
      return collectRules(node, parents.length > 0 ? node.selectors.map(nest) : node.selectors, rank);
    if (node.type !== 'atrule' || !applies(node)) return [];
    return collectRules(node, parents, node.name === 'layer' ? 0 : rank);
  });
  return [...compileRules(parents, block, rank), ...inner];
}

/** Returns nothing if the CSS has a syntax error. */
function tryParse(css: string): Container | undefined {
  try {
    // Without `map: false`, a comment could make PostCSS open a source map on this machine.
    return parseCss(css.replace(/<!--|-->/g, ''), { map: false });
  } catch {
    return undefined;
  }
}

export class Cascade {
  /** The `style` elements that could not be parsed, and are left to librsvg. */
  readonly unreadable = new Set<Element>();
  private readonly rules: Rule[];

  constructor(styleElements: Element[]) {
    this.rules = styleElements.flatMap((element) => {
      const sheet = tryParse(textContent(element));
      if (!sheet) this.unreadable.add(element);
      return sheet ? collectRules(sheet, [], RANK.unlayered) : [];
    });
  }

  /** Returns what the style sheets and the `style` attribute say about an element, the weakest first. */
  declarationsFor(element: Element): Declaration[] {
    const { style } = element.attribs;
    const whole = style ? tryParse(style) : undefined;
    // One broken declaration does not cost the others.
    const blocks = whole ? [whole] : (style?.split(';').map(tryParse) ?? []);
    return [
      ...this.rules.filter(({ matches }) => matches(element)).flatMap((rule) => rule.declarations),
      ...blocks.flatMap((block) => (block ? ownDeclarations(block, RANK.inline) : [])),
    ].sort((a, b) => a.rank - b.rank);
  }
}
