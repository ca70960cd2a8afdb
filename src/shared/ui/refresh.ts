import { router } from '@inertiajs/svelte';
import { onMount } from 'svelte';

const BATCH_MS = 250;
/** While thousands of files arrive, the page must have time for other things. */
const LEAST_GAP_MS = 1500;
/** Well within the 15 minutes that a private URL is sure to last. */
const URL_RENEWAL_MS = 5 * 60_000;

let isScheduled = false;
let refreshedAt = 0;

/** Fetches the page's props again. */
export function refresh(): Promise<void> {
  return new Promise((resolve) => router.reload({ onFinish: () => resolve() }));
}

/** One refresh for a burst of changes. */
export function refreshSoon(): void {
  if (isScheduled) return;
  isScheduled = true;
  setTimeout(
    () => {
      isScheduled = false;
      refreshedAt = Date.now();
      refresh();
    },
    Math.max(BATCH_MS, refreshedAt + LEAST_GAP_MS - Date.now()),
  );
}

/** Call from a page that shows private files, so that their signed URLs do not expire under it. */
export function keepUrlsFresh(): void {
  onMount(() => {
    let fetchedAt = Date.now();
    const timer = setInterval(() => {
      if (document.hidden || Date.now() - fetchedAt < URL_RENEWAL_MS) return;
      fetchedAt = Date.now();
      refresh();
    }, 1000);
    return () => clearInterval(timer);
  });
}
