// Tells the person about a failure that no page has handled: a stopped server, or a session that has ended.
import type { PendingVisit } from '@inertiajs/core';
import { router } from '@inertiajs/svelte';
import { StowageError } from '../client/errors.ts';
import { SIGN_IN_IN_PLACE_HEADER } from '../shared/api/pages.ts';
import { describeError, toast, UNREACHABLE } from '../shared/ui/feedback.svelte.ts';
import { offerSignIn, signedInEmail } from '../shared/ui/session.ts';

let lastVisit: PendingVisit | undefined;

async function signInAndRepeat(visit: PendingVisit | undefined): Promise<void> {
  if (!(await offerSignIn()) || !visit) return;
  const { url, only, preserveScroll, preserveState, replace } = visit;
  router.visit(url, { only, preserveScroll, preserveState, replace });
}

export function reportFailures(): void {
  router.on('before', ({ detail: { visit } }) => {
    if (visit.method !== 'get' || !signedInEmail()) return;
    lastVisit = visit;
    visit.headers = { ...visit.headers, [SIGN_IN_IN_PLACE_HEADER]: 'true' };
  });
  router.on('networkError', (event) => {
    event.preventDefault();
    toast(UNREACHABLE, 'error');
  });
  router.on('httpException', (event) => {
    const { status, headers } = event.detail.response;
    // Stowage's own error page explains itself.
    if (headers['x-inertia']) return;
    event.preventDefault();
    if (status === 401) signInAndRepeat(lastVisit);
    else toast(status >= 500 ? UNREACHABLE : 'That page could not be opened. Reload and try again.', 'error');
  });
  addEventListener('vite:preloadError', () => toast(UNREACHABLE, 'error'));
  addEventListener('unhandledrejection', (event: Event & { reason?: unknown }) => {
    if (!(event.reason instanceof StowageError)) return;
    event.preventDefault();
    toast(describeError(event.reason), 'error');
  });
}
