// Vite's entry for the server, which imports the result and renders in its own process.
import type { InertiaAppSSRResponse, Page } from '@inertiajs/core';
import { createInertiaApp } from '@inertiajs/svelte';
import { render as renderComponent } from 'svelte/server';
import { resolvePage } from './pages.ts';

export async function render(page: Page): Promise<InertiaAppSSRResponse> {
  const rendered = await createInertiaApp({
    page,
    resolve: resolvePage,
    setup: ({ App, props }) => renderComponent(App, { props }),
  });
  return rendered as InertiaAppSSRResponse;
}
