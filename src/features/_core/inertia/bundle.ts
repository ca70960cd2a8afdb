import { join } from 'node:path';
import { AppError } from '../errors.ts';
import { sha256Hex } from '../ids.ts';

export interface PageObject {
  component: string;
  props: Record<string, unknown>;
  url: string;
  version: string;
}

export interface Bundle {
  version: string;
  /** The styles and scripts that a page needs, as tags for its head. */
  tags(component: string, stylesOnly: boolean): string;
  render(page: PageObject): Promise<{ head: string[]; body: string }>;
}

interface Chunk {
  file: string;
  css?: string[];
  imports?: string[];
}

const DIST = join(import.meta.dir, '../../../../dist');
const ENTRY = 'src/web/browser.ts';

export const BUILT_ASSETS = join(DIST, 'browser/assets');

function tagsFor(manifest: Record<string, Chunk>, component: string, stylesOnly: boolean): string {
  const chunks = new Set<Chunk>();
  const visit = (name: string): void => {
    const chunk = manifest[name];
    if (!chunk || chunks.has(chunk)) return;
    chunks.add(chunk);
    chunk.imports?.forEach(visit);
  };
  visit(ENTRY);
  visit(`src/features/${component.replace('/', '/pages/')}.svelte`);
  const [entry, ...rest] = chunks;
  const styles = [...chunks]
    .flatMap((chunk) => chunk.css ?? [])
    .map((file) => `<link rel="stylesheet" href="/build/${file}">`);
  const scripts = [
    ...rest.map((chunk) => `<link rel="modulepreload" href="/build/${chunk.file}">`),
    `<script type="module" src="/build/${entry?.file}"></script>`,
  ];
  return [...styles, ...(stylesOnly ? [] : scripts)].join('\n');
}

/** Loads what Vite built. */
export async function loadBundle(): Promise<Bundle> {
  const file = Bun.file(join(DIST, 'browser/.vite/manifest.json'));
  if (!(await file.exists()))
    throw new AppError('pages_not_built', 'The pages are not built. Run "npm run build".');
  const text = await file.text();
  const manifest: Record<string, Chunk> = JSON.parse(text);
  const { render } = await import(join(DIST, 'server/render.js'));
  return { version: sha256Hex(text).slice(0, 16), tags: (...args) => tagsFor(manifest, ...args), render };
}
