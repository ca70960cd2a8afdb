import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Assets } from '../assets/index.ts';
import type { Presets } from './service.ts';

/** How many of the newest pictures are tried, in case some cannot be read. */
const SAMPLE_CANDIDATES = 10;

export function presetPages(
  auth: Auth,
  pages: Pages,
  { presets, assets }: { presets: Presets; assets: Assets },
): AnyElysia {
  return routes(auth).get(
    '/admin/presets',
    async ({ actor, request }) => {
      const { items } = await assets.list(actor, { type: 'image', limit: SAMPLE_CANDIDATES });
      const sampleId = items.find(({ metadata }) => metadata.format === 'webp')?.id;
      return pages.render(
        request,
        'presets/Index',
        { presets: await presets.list(actor), sampleId },
        { actor },
      );
    },
    { access: { role: 'admin' } },
  );
}
