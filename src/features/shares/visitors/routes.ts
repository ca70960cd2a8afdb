// The routes that a share link's visitors use. None needs an account.
import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../../_core/auth/index.ts';
import type { Config } from '../../_core/config/index.ts';
import { AppError } from '../../_core/errors.ts';
import {
  getRequestContext,
  httpStatus,
  problemResponse,
  routes,
  streamResponse,
  toAppError,
} from '../../_core/http/index.ts';
import { type Pages, redirect } from '../../_core/inertia/index.ts';
import { parseFolder } from '../../assets/index.ts';
import { contentHeaders, fileResponse } from '../../delivery/index.ts';
import { fileBodies, parseUpload } from '../../uploads/index.ts';
import { galleryName } from '../presenter.ts';
import { ShareOptions } from '../schemas.ts';
import type { VisitorServices } from './index.ts';
import { VisitorRequests } from './request.ts';
import { downloadLimitError, isUsedUp, type Visit } from './visits.ts';

const optionalText = t.Optional(t.String());
const passwordForm = t.Optional(t.Pick(ShareOptions, ['password']));

/** The link's page, with the query of this request. */
function pageUrl(request: Request, token: string): string {
  return `/s/${encodeURIComponent(token)}${new URL(request.url).search}`;
}

export function visitorRoutes(
  auth: Auth,
  pages: Pages,
  config: Pick<Config, 'appUrl' | 'uploads'>,
  { visits, gallery, files, uploads }: VisitorServices,
): AnyElysia {
  const requests = new VisitorRequests(visits, config.appUrl);

  async function sendAll(request: Request, visit: Visit, subfolder = ''): Promise<Response> {
    const { share } = visit;
    if (isUsedUp(share)) throw downloadLimitError();
    if (visit.file)
      return requests.download(request, share, visit.file.id, await files.download(visit, visit.file.id));
    const folder = parseFolder(subfolder);
    const { size, chunks } = await files.zip(visit, folder);
    if (request.method !== 'HEAD') await visits.countDownload(share);
    const name = `${galleryName({ ...share, folder: share.folder + folder })}.zip`;
    const headers = {
      ...contentHeaders({ name, mimeType: 'application/zip' }, true),
      'cache-control': 'no-store',
    };
    return streamResponse(chunks, size, { headers });
  }

  async function receive(request: Request, token: string): Promise<{ name: string; size: number }> {
    const visit = await requests.openUnlocked(request, token);
    return uploads.receive(
      visit,
      getRequestContext(request).address,
      await parseUpload(request, config.uploads),
    );
  }

  return (
    routes(auth)
      .get(
        '/s/:token',
        async ({ request, params, query }) => {
          const visit = await visits.open(params.token);
          const { share } = visit;
          const base = `/s/${share.token}`;
          // A link that accepts uploads goes on doing so after its last download.
          if (isUsedUp(share) && !share.uploadRules) throw downloadLimitError();
          if (!requests.isUnlocked(request, share)) {
            const props = { base, search: new URL(request.url).search, isFile: Boolean(visit.file) };
            return pages.render(request, 'shares/Locked', props, { isStatic: true });
          }
          if (visit.file)
            return pages.render(request, 'shares/Show', await gallery.view(visit, visit.file.id));
          const showsFiles = !isUsedUp(share) && !share.uploadRules?.hidesFiles;
          return pages.render(request, 'shares/Gallery', {
            base,
            name: galleryName(share),
            listing: showsFiles ? await gallery.list(visit, query) : undefined,
            view: showsFiles && query.file ? await gallery.view(visit, query.file) : null,
            upload: await uploads.describe(visit),
            downloadsLeft: share.maxDownloads && share.maxDownloads - share.downloads,
            expiresAt: share.expiresAt?.toISOString(),
          });
        },
        {
          anonymous: true,
          query: t.Object({ folder: optionalText, cursor: optionalText, file: optionalText }),
        },
      )
      .post(
        '/s/:token',
        async ({ request, params, body }) => {
          const visit = await visits.open(params.token);
          if (isUsedUp(visit.share)) throw downloadLimitError();
          const isUnlocked = !body?.password && requests.isUnlocked(request, visit.share);
          const cookie = isUnlocked ? undefined : await requests.unlock(visit.share, body?.password);
          const response = await sendAll(request, visit);
          if (cookie) response.headers.append('set-cookie', cookie);
          return response;
        },
        { anonymous: true, body: passwordForm },
      )
      .post(
        '/s/:token/unlock',
        async ({ request, params, body }) => {
          const { share } = await visits.open(params.token);
          return redirect(pageUrl(request, share.token), [await requests.unlock(share, body?.password)]);
        },
        { anonymous: true, body: passwordForm },
      )
      // A refused form is sent back to its own address.
      .get('/s/:token/unlock', ({ request, params }) => redirect(pageUrl(request, params.token)), {
        anonymous: true,
      })
      .get(
        '/s/:token/zip',
        async ({ request, params, query }) => {
          const visit = await requests.openUnlocked(request, params.token);
          if (visit.file) throw new AppError('not_found', 'A link to one file has no ZIP.');
          return sendAll(request, visit, query.folder);
        },
        { anonymous: true, query: t.Object({ folder: optionalText }) },
      )
      .get(
        '/s/:token/files/:id/:name',
        async ({ request, params: { token, id, name } }) => {
          const visit = await requests.openUnlocked(request, token);
          if (name === 'download')
            return requests.download(request, visit.share, id, await files.download(visit, id));
          if (isUsedUp(visit.share)) throw downloadLimitError();
          const file = { ...(await files.preview(visit, id, name)), mustRevalidate: true };
          return fileResponse(request, file, { download: false, expires: Date.now() });
        },
        { anonymous: true },
      )
      .post(
        '/s/:token/uploads',
        async ({ request, params }) => {
          const outcome = await receive(request, params.token).catch((error) =>
            toAppError(error, getRequestContext(request).log),
          );
          const isRefused = outcome instanceof AppError;
          if (!request.headers.get('accept')?.includes('text/html'))
            return isRefused ? problemResponse(outcome) : Response.json(outcome, { status: 201 });
          // The plain form, for a browser without scripts, expects a page.
          const props = {
            base: `/s/${encodeURIComponent(params.token)}`,
            ...(isRefused ? { refusal: outcome.message } : outcome),
          };
          return pages.render(request, 'shares/Received', props, {
            isStatic: true,
            status: isRefused ? httpStatus(outcome) : 201,
          });
        },
        { anonymous: true, rawBody: fileBodies() },
      )
  );
}
