import { Server } from '@tus/server';
import { type AnyElysia, Elysia } from 'elysia';
import type { Actor } from '../../_core/auth/index.ts';
import { AppError, type ErrorKind } from '../../_core/errors.ts';
import { exchangeOf, explain, problemResponse, queryOf } from '../../_core/http/index.ts';
import { newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { parsePreconditions } from '../../_core/preconditions.ts';
import { checkSize } from '../../assets/index.ts';
import type { DirectUploads } from '../service.ts';
import { SharedLocker } from './locker.ts';
import { TusStore } from './store.ts';

const PATH = '/api/uploads/tus';
const METHODS = ['OPTIONS', 'POST', 'HEAD', 'PATCH', 'DELETE'];

/** The library's own refusals, by their status. */
const REFUSALS: Record<number, [ErrorKind, string]> = {
  404: ['not_found', 'upload_not_found'],
  409: ['conflict', 'offset_mismatch'],
  410: ['gone', 'upload_expired'],
  412: ['precondition', 'tus_version_required'],
  413: ['too_large', 'size_mismatch'],
  500: ['unavailable', 'upload_busy'],
};

async function refusalOf(response: Response): Promise<AppError> {
  const [kind, code] = REFUSALS[response.status] ?? ['malformed', 'invalid_tus_request'];
  return new AppError(kind, code, `${(await response.text()).trim().replace(/\.$/, '')}.`);
}

class TusEndpoint {
  private readonly locker: SharedLocker;

  constructor(
    private readonly core: Core,
    private readonly direct: DirectUploads,
  ) {
    this.locker = new SharedLocker(core);
  }

  async answer(request: Request, key: string | undefined): Promise<Response> {
    const response = await this.handle(request, key).catch((error) =>
      problemResponse(explain(error, exchangeOf(request).log)),
    );
    response.headers.set('tus-resumable', '1.0.0');
    // Which origins may call is decided once, for the whole API.
    for (const name of [...response.headers.keys()])
      if (name.startsWith('access-control-')) response.headers.delete(name);
    return response;
  }

  private async handle(request: Request, key: string | undefined): Promise<Response> {
    if (request.method === 'OPTIONS') return this.runProtocol(request, key, undefined);
    const { actor } = await this.core.auth.anyone({ request });
    // Before the library takes the upload's lock, which would cut off its owner's request.
    if (key) await this.direct.find(actor, key, 'tus');
    if (request.method === 'POST')
      checkSize(this.core.config.uploads, Number(request.headers.get('upload-length')) || 0);
    if (
      request.method === 'PATCH' &&
      request.headers.get('content-type') !== 'application/offset+octet-stream'
    ) {
      throw new AppError(
        'unsupported',
        'invalid_tus_request',
        'A PATCH must have "Content-Type: application/offset+octet-stream".',
      );
    }
    const id = key ?? newId();
    const response = await this.runProtocol(request, id, actor);
    if (request.method !== 'DELETE') await this.completeIfWhole(actor, id, response);
    return response;
  }

  /** Also on HEAD: a client takes a full offset for success, and the last PATCH may have died before completing. */
  private async completeIfWhole(actor: Actor, id: string, response: Response): Promise<void> {
    const { received, size } = await this.direct.find(actor, id, 'tus');
    if (received < size) return;
    const { asset } = await this.direct.complete(actor, id, Number.POSITIVE_INFINITY);
    if (!asset)
      throw new AppError('unavailable', 'completion_failed', 'The upload could not be completed. Try again.');
    response.headers.set('asset-id', asset.id);
  }

  private async runProtocol(
    request: Request,
    id: string | undefined,
    actor: Actor | undefined,
  ): Promise<Response> {
    const caller = (): Actor => {
      if (!actor) throw new Error('A request without a caller reached the store');
      return actor;
    };
    let thrown: Error | undefined;
    const response = await new Server({
      path: PATH,
      datastore: new TusStore(this.direct, caller, queryOf(request), parsePreconditions(request.headers)),
      locker: this.locker,
      maxSize: this.core.config.uploads.maxSize,
      namingFunction: () => id ?? '',
      getFileIdFromRequest: () => id,
      // From APP_URL, so that it is right behind a TLS proxy.
      generateUrl: () => `${this.core.config.appUrl}${PATH}/${id}`,
      onResponseError: (_, error) => {
        if (error instanceof Error && !('status_code' in error)) thrown = error;
        return undefined;
      },
    }).handleWeb(request);
    if (!response.ok) throw thrown ?? (await refusalOf(response));
    return response;
  }
}

export function tusRoutes(core: Core, direct: DirectUploads): AnyElysia {
  const endpoint = new TusEndpoint(core, direct);
  const routes = new Elysia();
  for (const method of METHODS) {
    if (method === 'OPTIONS' || method === 'POST')
      routes.route(method, PATH, ({ request }) => endpoint.answer(request, undefined), { parse: 'none' });
    if (method !== 'POST')
      routes.route(method, `${PATH}/:key`, ({ request, params }) => endpoint.answer(request, params.key), {
        parse: 'none',
      });
  }
  return routes;
}
