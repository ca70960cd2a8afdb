import { page, router } from '@inertiajs/svelte';

export type View = Record<string, string | undefined>;

/** The library's URL with some of its state changed. Any change starts again at the first page. */
export function hrefWith(view: View, changes: View): string {
  const { cursor: _, folders: __, ...kept } = view;
  const query = new URLSearchParams(
    Object.entries({ ...kept, ...changes }).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
  return query.size > 0 ? `/uploads?${query}` : '/uploads';
}

/** Opening a folder drops the filters, and keeps how the files are shown. */
export function folderHref({ bucket, view, sort }: View, path: string): string {
  return hrefWith({ bucket, view, sort }, { path });
}

export function show(changes: View, replace = false): void {
  router.visit(hrefWith(page.props.query as View, changes), {
    preserveState: true,
    preserveScroll: true,
    replace,
  });
}
