// Checks the rules about layers in docs/architecture.md: `bun scripts/boundaries.ts [FOLDER]`.
import { dirname, join, posix } from 'node:path';

type Graph = Map<string, string[]>;

const CORE = '_core';
const IMPORT = /(?:\bfrom|\bimport)\s*\(?\s*['"](\.[^'"]+)['"]/g;

const REPOSITORY = /(^|[/-])repository\.ts$|\/repositories\//;
const ROUTES = /[/-](api|routes)\.ts$/;
const HTTP_FILE = /[/-](api|routes|endpoint|request|response)\.ts$/;
/** The folders whose whole job is HTTP: the listener and its helpers, the S3 protocol, and OpenAPI. */
const HTTP_FOLDER = /^features\/(_core\/(http|inertia|auth|cli)|s3|reference)\//;
/** The counters of requests. */
const HTTP_HELPERS = ['features/maintenance/metrics.ts'];
const HTTP_MODULE = /^features\/_core\/(http|inertia)\//;

/** The rules about what a file's code contains. `mayContain` picks the files that are exempt. */
const CODE_RULES: { rule: string; pattern: RegExp; mayContain(file: string): boolean }[] = [
  {
    rule: 'SQL belongs in a repository',
    pattern:
      /\.(selectFrom|insertInto|updateTable|deleteFrom|mergeInto|execute|executeQuery|executeTakeFirst\w*)\(|\bsql(<.*>)?`|\bsql\.\w+\(/,
    mayContain: (file) => REPOSITORY.test(file) || file.startsWith('features/_core/database/'),
  },
  {
    rule: 'only the assets feature writes the assets and versions tables',
    pattern:
      /\.(insertInto|updateTable|deleteFrom|mergeInto)\(\s*'(assets|assetVersions)\b|\b(update|insert into|delete from) (assets|asset_versions)\b/,
    mayContain: (file) => featureName(file) === 'assets' || file.startsWith('features/_core/database/'),
  },
  {
    rule: 'only route and request files know HTTP',
    pattern: /from '(elysia|node:https?)'/,
    mayContain: (file) => !featureName(file) || mayKnowHttp(file),
  },
  {
    rule: 'a service names the parts of Core that it needs',
    pattern: /(?<!Pick<\s*)(?<=(:|=|<|&|\||\bextends)\s*)Core\b(?!\[)/,
    // Commands wire parts together, as app.ts does.
    mayContain: (file) =>
      !featureName(file) || file === 'features/_core/index.ts' || file.endsWith('/commands.ts'),
  },
];

/** Returns each file's code without its comments. */
async function readSources(root: string): Promise<Map<string, string>> {
  const sources = new Map<string, string>();
  for await (const found of new Bun.Glob('**/*.{ts,tsx,svelte}').scan(root)) {
    const source = await Bun.file(join(root, found)).text();
    sources.set(found.replaceAll('\\', '/'), source.replace(/^\s*(\/\/.*|\/\*[\s\S]*?\*\/)/gm, ''));
  }
  return sources;
}

function listImports(file: string, source: string): string[] {
  return [...source.matchAll(IMPORT)].map(([, path = '']) => posix.join(dirname(file), path));
}

function mayKnowHttp(file: string): boolean {
  if (REPOSITORY.test(file) || /[/-]service\.ts$/.test(file)) return false;
  return HTTP_FILE.test(file) || HTTP_FOLDER.test(file) || HTTP_HELPERS.includes(file);
}

function featureName(file: string): string | undefined {
  return /^features\/([^/]+)\//.exec(file)?.[1];
}

function brokenRule(from: string, to: string): string | undefined {
  const [own, other] = [featureName(from), featureName(to)];
  if (from === 'client/api.ts' && to.endsWith('/schemas.ts')) return undefined;
  if (own && to.startsWith('client/') && !from.includes('/pages/'))
    return 'the server imports nothing from the client';
  if (other && /^(shared|client|react|next)\//.test(from)) return 'shared and client code imports no feature';
  if (other && other !== CORE && other !== own) {
    if (own === CORE) return '_core imports no feature';
    if (to !== `features/${other}/index.ts` && to !== `features/${other}/schemas.ts`)
      return 'a feature is reached only through its index.ts or its schemas.ts';
  }
  const isHttp = HTTP_MODULE.test(to) || (other !== undefined && ROUTES.test(to));
  // A feature's index.ts exports its routes.
  if (own && isHttp && !mayKnowHttp(from) && from !== `features/${own}/index.ts`)
    return 'only route and request files know HTTP';
  if (REPOSITORY.test(from) && to.endsWith('/service.ts')) return 'a repository imports no service';
  if (ROUTES.test(from) && REPOSITORY.test(to)) return 'a route reaches a repository through the service';
  return undefined;
}

function findCycles(graph: Graph): string[] {
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (node: string, trail: string[]): void => {
    if (trail.includes(node))
      cycles.push(`cycle: ${[...trail.slice(trail.indexOf(node)), node].join(' -> ')}`);
    else if (!done.has(node)) {
      for (const next of graph.get(node) ?? []) visit(next, [...trail, node]);
      done.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return cycles;
}

function betweenFeatures(files: Graph): Graph {
  const features: Graph = new Map();
  for (const [file, imports] of files) {
    const own = featureName(file);
    const others = imports.flatMap((path) => featureName(path) ?? []).filter((other) => other !== own);
    if (own) features.set(own, [...new Set([...(features.get(own) ?? []), ...others])]);
  }
  return features;
}

const sources = await readSources(process.argv[2] ?? join(import.meta.dir, '../src'));
const files: Graph = new Map([...sources].map(([file, source]) => [file, listImports(file, source)]));
const findings = [
  ...[...files].flatMap(([from, imports]) =>
    imports.flatMap((to) => {
      const rule = brokenRule(from, to);
      return rule ? [`${from} imports ${to}: ${rule}`] : [];
    }),
  ),
  ...[...sources].flatMap(([file, source]) =>
    CODE_RULES.filter(({ pattern, mayContain }) => !mayContain(file) && pattern.test(source)).map(
      ({ rule }) => `${file}: ${rule}`,
    ),
  ),
  ...findCycles(files),
  ...findCycles(betweenFeatures(files)),
];
console.log(findings.join('\n') || `${files.size} files keep the rules about layers.`);
process.exitCode = findings.length > 0 ? 1 : 0;
