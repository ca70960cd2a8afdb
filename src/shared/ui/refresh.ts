import { router } from '@inertiajs/svelte';
import { onMount } from 'svelte';

const BATCH_MS = 250;
/**
 * The shortest time between refreshes, which keeps the page responsive while thousands of files are
 * uploaded.
 */
const LEAST_GAP_MS = 1500;
/** Signed URLs are renewed this often, well within the 15 minutes that they are sure to last. */
const URL_RENEWAL_MS = 5 * 60_000;

let isScheduled = false;
let refreshedAt = 0;

/** Fetches the page's props again. */
export function refresh(): Promise<void> {
  return new Promise((resolve) => router.reload({ onFinish: () => resolve() }));
}

/** Schedules a refresh. A burst of calls causes only one. */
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
