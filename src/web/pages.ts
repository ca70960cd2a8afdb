import type { ResolvedComponent } from '@inertiajs/svelte';

const pages = import.meta.glob<ResolvedComponent>('../features/*/pages/*.svelte');

/** `uploads/Index` is `features/uploads/pages/Index.svelte`. */
export function resolvePage(name: string): Promise<ResolvedComponent> {
  const load = pages[`../features/${name.replace('/', '/pages/')}.svelte`];
  if (!load) throw new Error(`There is no page named ${name}`);
  return load();
}
