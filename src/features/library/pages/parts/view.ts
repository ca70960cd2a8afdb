// The library keeps its folder, filters, order and open file in its URL.
import { page, router } from '@inertiajs/svelte';
import { type LibraryProps, VIEW_COOKIE, type View } from '../../page-props.ts';

const YEAR_SECONDS = 31_536_000;

/** Whether the open file has a history entry of its own, after the one of its folder. */
let isFilePushed = false;

/** The props of the page that is shown. Use it only in the browser. */
export function currentProps(): LibraryProps {
  return page.props as unknown as LibraryProps;
}

export function hrefWith(view: View, changes: View): string {
  const query = new URLSearchParams(
    Object.entries({ ...view, ...changes }).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  );
  return `/uploads?${query}`;
}

/** Opening a folder drops the filters, and keeps how the files are shown. */
export function folderHref({ view, sort }: View, { bucket, path }: { bucket: string; path: string }): string {
  return hrefWith({ bucket, view, sort }, { path });
}

export function show(changes: View, replace = false): void {
  router.visit(hrefWith(currentProps().query, changes), { preserveState: true, replace });
}

export function showAs(view: 'grid' | 'list'): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP
  document.cookie = `${VIEW_COOKIE}=${view}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
  show({ view }, true);
}

function setFile(method: 'push' | 'replace', file: string | undefined): void {
  // A refresh that is on its way would bring back the earlier URL.
  router.cancelAll();
  router[method]({
    url: hrefWith(currentProps().query, { file }),
    preserveState: true,
    preserveScroll: true,
  });
}

export function openFile(id: string): void {
  isFilePushed = true;
  setFile('push', id);
}

export function switchFile(id: string): void {
  setFile('replace', id);
}

export function closeFile(): void {
  if (isFilePushed) history.back();
  else setFile('replace', undefined);
  isFilePushed = false;
}

export function forgetOpenFile(): void {
  isFilePushed = false;
}
