import { router } from '@inertiajs/svelte';
import { onMount } from 'svelte';

const BATCH_MS = 250;
/** Well within the 15 minutes that a private URL is sure to last. */
const URL_RENEWAL_MS = 5 * 60_000;

let isScheduled = false;

/** Fetches the page's props again. */
export function refresh(): Promise<void> {
  return new Promise((resolve) => router.reload({ onFinish: () => resolve() }));
}

/** One refresh for a burst of changes. */
export function refreshSoon(): void {
  if (isScheduled) return;
  isScheduled = true;
  setTimeout(() => {
    isScheduled = false;
    refresh();
  }, BATCH_MS);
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
