import { staticPlugin } from '@elysiajs/static';
import { type AnyElysia, Elysia } from 'elysia';
import { SIGN_IN_IN_PLACE_HEADER } from '../../../shared/api/pages.ts';
import type { Actor } from '../auth/index.ts';
import type { AppError } from '../errors.ts';
import {
  firstSegment,
  httpStatus,
  type PageFailure,
  problemResponse,
  type RouteDefinition,
} from '../http/index.ts';
import { newToken } from '../ids.ts';
import type { Core } from '../index.ts';
import { BUILT_ASSETS, type Bundle, loadBundle, type PageObject } from './bundle.ts';
import { contentPolicy, hoistStyles, securityHeaders } from './policy.ts';

type Errors = Record<string, string>;

export interface RenderOptions {
  actor?: Actor;
  status?: number;
  /** Send HTML and styles alone, for a page that needs no script. */
  isStatic?: boolean;
}

const ERRORS_COOKIE = 'stowage.errors';
const BUILD_PATH = '/build';
/** Inertia's body begins with the page object, in a script element. */
const SCRIPT_END = '</script>';
const YEAR = 31_536_000;
const PAGE_HEADERS = { vary: 'X-Inertia', 'cache-control': 'private, no-store' };

function pathWithQuery(request: Request): string {
  const { pathname, search } = new URL(request.url);
  return pathname + search;
}

function errorsCookie(value: string, maxAge: number): string {
  return new Bun.Cookie(ERRORS_COOKIE, value, {
    path: '/',
    httpOnly: true,
    sameSite: 'lax',
    maxAge,
  }).toString();
}

function flashedErrors(request: Request): Errors | undefined {
  const value = new Bun.CookieMap(request.headers.get('cookie') ?? '').get(ERRORS_COOKIE);
  return value === null ? undefined : Object.fromEntries(new URLSearchParams(value));
}

/** Always 303, so that the browser follows with GET whatever the method was. */
export function redirect(location: string, cookies: string[] = []): Response {
  const headers = new Headers({ location, 'cache-control': 'no-store' });
  for (const cookie of cookies) headers.append('set-cookie', cookie);
  return new Response(null, { status: 303, headers });
}

/** The server's side of the Inertia protocol. */
export class Pages {
  private loading: Promise<Bundle> | undefined;
  private readonly startId = newToken();

  /** With `liveReload`, open pages reload themselves when the service restarts. */
  constructor(
    private readonly core: Pick<Core, 'config' | 'ledger'>,
    private readonly liveReload: boolean,
  ) {}

  async routes(): Promise<AnyElysia> {
    const headers = { 'cache-control': `public, max-age=${YEAR}, immutable` };
    const built = await staticPlugin({
      assets: BUILT_ASSETS,
      prefix: `${BUILD_PATH}/assets`,
      etag: false,
      indexHTML: false,
      headers,
    });
    const routes = new Elysia().use(built);
    return this.liveReload ? routes.get(`${BUILD_PATH}/start-id`, () => this.startId) : routes;
  }

  /** `component` is `feature/Name`, for `src/features/feature/pages/Name.svelte`. */
  async render(
    request: Request,
    component: string,
    props: object,
    { actor, status = 200, isStatic = false }: RenderOptions = {},
  ): Promise<Response> {
    this.loading ??= loadBundle();
    const bundle = await this.loading;
    const url = pathWithQuery(request);
    const headers = new Headers({ ...PAGE_HEADERS, ...securityHeaders(this.core.config) });
    const isVisit = request.headers.has('x-inertia');
    if (isVisit && request.method === 'GET' && request.headers.get('x-inertia-version') !== bundle.version) {
      headers.set('x-inertia-location', url);
      return new Response(null, { status: 409, headers });
    }

    const errors = flashedErrors(request);
    if (errors) headers.append('set-cookie', errorsCookie('', 0));
    const viewer = actor ? { name: actor.name, email: actor.email, role: actor.role } : null;
    const page: PageObject = {
      component,
      props: { errors: errors ?? {}, viewer, ...props },
      url,
      version: bundle.version,
    };
    if (isVisit) {
      headers.set('x-inertia', 'true');
      return Response.json(page, { status, headers });
    }
    headers.set('content-type', 'text/html; charset=utf-8');
    const { html, style } = await this.document(bundle, page, isStatic);
    const storeOrigins = this.core.ledger.stores.all.flatMap(({ storage }) => storage.origins ?? []);
    headers.set('content-security-policy', contentPolicy(this.core.config, storeOrigins, style));
    return new Response(html, { status, headers });
  }

  /** Handles the failures of pages. A path that starts like a route in the API reference is not a page. */
  failureHandler(routes: RouteDefinition[], signInPath: string): PageFailure {
    const described = routes.filter(({ summary }) => summary);
    const notPages = new Set([BUILD_PATH, ...described.map(({ path }) => firstSegment(path))]);
    return (request, error) =>
      notPages.has(firstSegment(pathWithQuery(request)))
        ? undefined
        : this.failure(request, error, signInPath);
  }

  /** Redirects an anonymous visitor to sign in, and a refused form to its page. Other errors get the error page. */
  private failure(request: Request, error: AppError, signInPath: string): Promise<Response> {
    const path = pathWithQuery(request);
    if (error.kind === 'unauthenticated') {
      if (request.headers.has(SIGN_IN_IN_PLACE_HEADER)) return Promise.resolve(problemResponse(error));
      return Promise.resolve(
        redirect(request.method === 'GET' ? `${signInPath}?next=${encodeURIComponent(path)}` : signInPath),
      );
    }
    const field = error.details?.field;
    if (request.method === 'POST' && (error.kind === 'invalid' || error.kind === 'conflict')) {
      const errors = new URLSearchParams({ [typeof field === 'string' ? field : 'form']: error.message });
      return Promise.resolve(redirect(path, [errorsCookie(errors.toString(), 60)]));
    }
    const status = httpStatus(error);
    return this.render(request, '_core/Error', { status, detail: error.message }, { status });
  }

  private async document(
    bundle: Bundle,
    page: PageObject,
    isStatic: boolean,
  ): Promise<{ html: string; style: string }> {
    const { head, body: rendered } = await bundle.render(page);
    const { html: body, style } = hoistStyles(rendered);
    const html = `<!doctype html>
<html lang="en"${this.liveReload ? ` data-start-id="${this.startId}"` : ''}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${bundle.tags(page.component, isStatic)}
${head.join('\n')}${style && `<style data-rendered>${style}</style>`}
</head>
<body>${isStatic ? body.slice(body.indexOf(SCRIPT_END) + SCRIPT_END.length) : body}</body>
</html>`;
    return { html, style };
  }
}
