import type { AnyElysia } from 'elysia';
import type { Auth } from '../auth/index.ts';
import type { Config } from '../config/index.ts';
import { isAllowedOrigin } from './cors.ts';
import { routes } from './routes.ts';
import { OriginCheck } from './schemas.ts';

/** A browser hides why a request to another origin failed. Any page may read this route, and so find out. */
export function originRoutes(auth: Auth, config: Pick<Config, 'allowedOrigins' | 'appUrl'>): AnyElysia {
  return routes(auth, 'Operations').get(
    '/api/origin',
    ({ request, set }) => {
      const origin = request.headers.get('origin');
      set.headers['access-control-allow-origin'] = '*';
      set.headers['cache-control'] = 'no-store';
      const isOwn = origin === null || origin === config.appUrl;
      return { origin, isAllowed: isOwn || isAllowedOrigin(config.allowedOrigins, origin) };
    },
    {
      summary: "Check whether the calling page's origin is in ALLOWED_ORIGINS",
      anonymous: true,
      response: { 200: OriginCheck },
    },
  );
}
