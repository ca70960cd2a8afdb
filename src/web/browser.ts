// Vite's entry for the browser.
import { createInertiaApp } from '@inertiajs/svelte';
import '@fontsource-variable/inter/wght.css';
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import { reportFailures } from './failures.ts';
import { resolvePage } from './pages.ts';

const LIVE_RELOAD_POLL_MS = 500;
const root = document.documentElement;

/** The server sets `data-start-id` only under `npm run dev`. */
async function reloadIfRestarted(): Promise<void> {
  const answer = await fetch('/build/start-id').catch(() => undefined);
  if (answer?.ok && (await answer.text()) !== root.dataset.startId) location.reload();
}

if (root.dataset.startId) setInterval(reloadIfRestarted, LIVE_RELOAD_POLL_MS);

reportFailures();

createInertiaApp({ resolve: resolvePage, progress: { includeCSS: false, popover: false } }).then(() => {
  document.querySelector('style[data-rendered]')?.remove();
  root.dataset.hydrated = '';
});
