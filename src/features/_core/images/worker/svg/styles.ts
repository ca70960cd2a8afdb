// librsvg knows no CSS variables, nesting or newer colours. This computes them, and inlines the results.
import { Element, isTag } from 'domhandler';
import { Cascade, type Declaration } from './cascade.ts';
import { MODERN_VALUE, simplifyValue, substituteVariables, UNRESOLVED_VALUE } from './css-values.ts';
import { allElements, MAX_ELEMENTS, setChildren, textContent } from './document.ts';
import { INSPECTED_PROPERTIES } from './unsupported.ts';

/** What an element passes on to its children. */
interface Inherited {
  variables: ReadonlyMap<string, string | undefined>;
  color: string;
}

/** Attributes that hold names or data rather than CSS values. */
const NOT_CSS = /^(id|class|href|style|d|points|in2?|result|font-family|(data|aria)-.*)$/;
/** librsvg reads these only as attributes. */
const GEOMETRY = /^([cr]?[xy]|r|width|height)$/;
const MODERN_SHEET = /@(media|layer|supports)|:(is|where|has)\(|\{[^{}]*\{/;

function cssAttributes({ attribs }: Element): [string, string][] {
  return Object.entries(attribs).filter(([name, value]) => !NOT_CSS.test(name) && MODERN_VALUE.test(value));
}

function needsResolving(element: Element): boolean {
  if (element.name === 'style')
    return [MODERN_VALUE, MODERN_SHEET, INSPECTED_PROPERTIES].some((it) => it.test(textContent(element)));
  return MODERN_VALUE.test(element.attribs.style ?? '') || cssAttributes(element).length > 0;
}

function computeVariables(
  declarations: Declaration[],
  inherited: Inherited['variables'],
): Inherited['variables'] {
  const pending = new Map(
    declarations
      .filter(({ property }) => property.startsWith('--'))
      .map(({ property, value }) => [property, value]),
  );
  if (pending.size === 0) return inherited;
  const variables = new Map(inherited);
  const lookUp = (name: string): string | undefined => {
    const value = pending.get(name);
    pending.delete(name);
    if (value === undefined || /^(inherit|unset)$/.test(value)) return variables.get(name);
    // While a variable is being computed it has no value, which ends a cycle.
    variables.set(name, undefined);
    if (value !== 'initial') variables.set(name, substituteVariables(value, lookUp));
    return variables.get(name);
  };
  for (const name of pending.keys()) lookUp(name);
  return variables;
}

class StyleResolver {
  /** Copies of what `use` elements refer to. Each inherits the variables of its `use`. */
  readonly copies: Element[] = [];
  readonly cascade: Cascade;
  hasUnresolved = false;
  private readonly byId: Map<string | undefined, Element>;
  private readonly dependsOnUse = new Map<Element, boolean>();
  private readonly beingCopied = new Set<Element>();
  private count = 0;

  constructor(elements: Element[]) {
    this.cascade = new Cascade(elements.filter(({ name }) => name === 'style'));
    this.byId = new Map(elements.toReversed().map((element) => [element.attribs.id, element]));
  }

  /** Returns a copy of the element. The original stays as it is, for selectors to match. */
  resolve(element: Element, parent: Inherited): Element {
    if (++this.count > MAX_ELEMENTS) throw new Error(`it draws more than ${MAX_ELEMENTS} elements`);
    const declarations = this.cascade.declarationsFor(element);
    const variables = computeVariables(declarations, parent.variables);
    const compute = (value: string, color: string): string | undefined => {
      const substituted = substituteVariables(value, (name) => variables.get(name));
      const result = substituted && simplifyValue(substituted, color);
      this.hasUnresolved ||= UNRESOLVED_VALUE.test(result ?? '');
      return result;
    };
    const ownColor =
      declarations.findLast(({ property }) => property === 'color')?.value ?? element.attribs.color;
    const color =
      compute(ownColor ?? '', parent.color)?.replace(/^(inherit|currentcolor)$/i, '') || parent.color;

    const attributes = new Map(Object.entries(element.attribs));
    for (const [name, value] of cssAttributes(element)) {
      const computed = compute(value, name === 'color' ? parent.color : color);
      if (computed) attributes.set(name, computed);
      else attributes.delete(name);
    }
    let style: [string, string][] = [];
    for (const { property, value } of declarations) {
      if (property.startsWith('--')) continue;
      const computed = compute(value, property === 'color' ? parent.color : color);
      if (computed && GEOMETRY.test(property) && /^-?[\d.]+(px)?$/.test(computed))
        attributes.set(property, computed);
      else if (computed) style.push([property, computed]);
      else {
        // A missing variable resets the property. It does not bring back a weaker declaration.
        style = style.filter(([name]) => name !== property);
        attributes.delete(property);
      }
    }
    attributes.delete('style');
    if (style.length > 0) attributes.set('style', style.map((pair) => pair.join(':')).join(';'));

    const inherited = { variables, color };
    const copyId = element.name === 'use' && this.copyTarget(element, inherited);
    if (copyId) attributes.set('href', `#${copyId}`);
    const children = element.children
      .filter((child) => !isTag(child) || child.name !== 'style' || this.cascade.unreadable.has(child))
      .map((child) => (isTag(child) ? this.resolve(child, inherited) : child.cloneNode()));
    return setChildren(new Element(element.name, Object.fromEntries(attributes)), children);
  }

  private findTarget({ name, attribs: { href } }: Element): Element | undefined {
    return name === 'use' && href?.startsWith('#') ? this.byId.get(href.slice(1)) : undefined;
  }

  private usesVariables(target: Element): boolean {
    const known = this.dependsOnUse.get(target);
    if (known !== undefined) return known;
    this.dependsOnUse.set(target, false);
    const result = allElements(target).some((element) => {
      const values = [
        ...Object.values(element.attribs),
        ...this.cascade.declarationsFor(element).map((it) => it.value),
      ];
      const next = this.findTarget(element);
      return (
        values.some((value) => /var\(|\(.*currentcolor/i.test(value)) || (next && this.usesVariables(next))
      );
    });
    this.dependsOnUse.set(target, result);
    return result;
  }

  private copyTarget(use: Element, inherited: Inherited): string | undefined {
    const target = this.findTarget(use);
    if (!target || this.beingCopied.has(target) || !this.usesVariables(target)) return undefined;
    this.beingCopied.add(target);
    const copy = this.resolve(target, inherited);
    this.beingCopied.delete(target);
    copy.attribs.id = `stowage-copy-${this.copies.push(copy)}`;
    return copy.attribs.id;
  }
}

/** `isComplete` is false if some style could not be computed. */
export function resolveStyles(root: Element): { root: Element; isComplete: boolean } {
  const elements = allElements(root);
  if (!elements.some(needsResolving)) return { root, isComplete: true };
  const resolver = new StyleResolver(elements);
  const resolved = resolver.resolve(root, { variables: new Map(), color: 'black' });
  resolved.children.push(new Element('defs', {}, resolver.copies));
  return {
    root: resolved,
    isComplete: !resolver.hasUnresolved && ![...resolver.cascade.unreadable].some(needsResolving),
  };
}
