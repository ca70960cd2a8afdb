import { Server } from '@tus/server';
import type { Actor } from '../../_core/auth/index.ts';
import { AppError, type AppErrorCode, type ErrorKind } from '../../_core/errors.ts';
import { declaredLength, parseQuery } from '../../_core/http/index.ts';
import { newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { parsePreconditions } from '../../_core/input/preconditions.ts';
import { checkSize } from '../../assets/index.ts';
import type { DirectUploads } from '../service.ts';
import { SharedLocker } from './locker.ts';
import { TusStore } from './store.ts';

export const TUS_PATH = '/api/uploads/tus';
export const TUS_VERSION = '1.0.0';
export const CHUNK_TYPE = 'application/offset+octet-stream';

/** Our error for each status with which the library refuses a request. */
const REFUSALS: Record<number, [ErrorKind, AppErrorCode]> = {
  404: ['not_found', 'upload_not_found'],
  409: ['conflict', 'offset_mismatch'],
  410: ['gone', 'upload_expired'],
  413: ['too_large', 'size_mismatch'],
  500: ['unavailable', 'upload_busy'],
};

async function toAppError(response: Response): Promise<AppError> {
  const [kind, code] = REFUSALS[response.status] ?? ['malformed', 'invalid_tus_request'];
  return new AppError(code, `${(await response.text()).trim().replace(/\.$/, '')}.`, { kind });
}

function checkProtocol({ headers }: Request, method: string, allowedMethods: string[]): void {
  if (headers.get('tus-resumable') !== TUS_VERSION)
    throw new AppError('tus_version_required', `The request must have "Tus-Resumable: ${TUS_VERSION}".`);
  if (!allowedMethods.includes(method))
    throw new AppError(
      'invalid_tus_request',
      `The method, or X-HTTP-Method-Override, must be ${allowedMethods.join(' or ')} at this URL.`,
      { kind: 'malformed' },
    );
  if (method === 'PATCH' && headers.get('content-type') !== CHUNK_TYPE)
    throw new AppError('invalid_tus_request', `A PATCH must have "Content-Type: ${CHUNK_TYPE}".`, {
      kind: 'unsupported',
    });
}

/** Drops the valid headers that the library would refuse. It needs none of them. */
function protocolHeaders(request: Request): Headers {
  const headers = new Headers(request.headers);
  // Behind two proxies this is a list, such as "https,http".
  headers.delete('x-forwarded-proto');
  if (headers.get('upload-metadata') === '') headers.delete('upload-metadata');
  return headers;
}

/** Runs the tus protocol, through `@tus/server`, for a caller that the route has already identified. */
export class TusEndpoint {
  private readonly locker: SharedLocker;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'log'>,
    private readonly direct: DirectUploads,
  ) {
    this.locker = new SharedLocker(core);
  }

  /** Responds to OPTIONS, by which a client asks what the service supports. */
  describe(request: Request): Promise<Response> {
    return this.runProtocol(new Request(request.url, { method: 'OPTIONS' }), undefined, undefined);
  }

  /** Handles a request to create an upload or, with `key`, a request to an upload's URL. */
  async handle(actor: Actor, request: Request, key?: string): Promise<Response> {
    const method = request.headers.get('x-http-method-override')?.toUpperCase() || request.method;
    if (method === 'OPTIONS') return this.describe(request);
    checkProtocol(request, method, key === undefined ? ['POST'] : ['HEAD', 'PATCH', 'DELETE']);
    // The owner is checked before the library takes the upload's lock, which would cut off the owner's request.
    const upload = key === undefined ? undefined : await this.direct.find(actor, key, 'tus');
    const headers = protocolHeaders(request);
    if (upload && !upload.isSizeDeferred && headers.get('upload-length') === String(upload.size))
      // A client may repeat the length that it declared, but the library takes it only once.
      headers.delete('upload-length');
    checkSize(this.core.config.uploads, Number(headers.get('upload-length')) || 0);

    const id = key ?? newId();
    const body = method === 'HEAD' || request.bodyUsed ? null : request.body;
    const response = await this.runProtocol(new Request(request.url, { method, headers, body }), id, actor);
    if (method !== 'DELETE') await this.completeIfWhole(actor, id, response);
    return response;
  }

  /** Runs on HEAD too: a client takes a full offset for success, but the last PATCH may have failed to complete. */
  private async completeIfWhole(actor: Actor, id: string, response: Response): Promise<void> {
    const { received, size, isSizeDeferred } = await this.direct.find(actor, id, 'tus');
    if (isSizeDeferred || received < size) return;
    const { asset } = await this.direct.complete(actor, id, Number.POSITIVE_INFINITY);
    if (!asset) throw new AppError('completion_failed', 'The upload could not be completed. Try again.');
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
      path: TUS_PATH,
      datastore: new TusStore(
        this.direct,
        caller,
        parseQuery(request),
        parsePreconditions(request.headers),
        declaredLength(request),
      ),
      locker: this.locker,
      maxSize: this.core.config.uploads.maxSize,
      namingFunction: () => id ?? '',
      getFileIdFromRequest: () => id,
      // From APP_URL, so that it is right behind a TLS proxy.
      generateUrl: () => `${this.core.config.appUrl}${TUS_PATH}/${id}`,
      onResponseError: (_, error) => {
        if (error instanceof Error && !('status_code' in error)) thrown = error;
        return undefined;
      },
    }).handleWeb(request);
    if (!response.ok) throw thrown ?? (await toAppError(response));
    // Which origins may call is decided once, for the whole API.
    for (const name of [...response.headers.keys()])
      if (name.startsWith('access-control-')) response.headers.delete(name);
    return response;
  }
}
