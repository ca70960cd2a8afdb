import { Server } from '@tus/server';
import type { Actor } from '../../_core/auth/index.ts';
import { AppError, type AppErrorCode, type ErrorKind } from '../../_core/errors.ts';
import { parseQuery } from '../../_core/http/index.ts';
import { newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { parsePreconditions } from '../../_core/input/preconditions.ts';
import { checkSize } from '../../assets/index.ts';
import type { DirectUploads } from '../service.ts';
import { SharedLocker } from './locker.ts';
import { TusStore } from './store.ts';

export const TUS_PATH = '/api/uploads/tus';
export const TUS_VERSION = '1.0.0';

/** The library's own refusals, by their status. */
const REFUSALS: Record<number, [ErrorKind, AppErrorCode]> = {
  404: ['not_found', 'upload_not_found'],
  409: ['conflict', 'offset_mismatch'],
  410: ['gone', 'upload_expired'],
  412: ['precondition', 'tus_version_required'],
  413: ['too_large', 'size_mismatch'],
  500: ['unavailable', 'upload_busy'],
};

async function toAppError(response: Response): Promise<AppError> {
  const [kind, code] = REFUSALS[response.status] ?? ['malformed', 'invalid_tus_request'];
  return new AppError(code, `${(await response.text()).trim().replace(/\.$/, '')}.`, { kind });
}

/** Runs the tus protocol, through `@tus/server`, for a caller that the route has already identified. */
export class TusEndpoint {
  private readonly locker: SharedLocker;

  constructor(
    private readonly core: Core,
    private readonly direct: DirectUploads,
  ) {
    this.locker = new SharedLocker(core);
  }

  /** Responds to OPTIONS, by which a client asks what the service supports. */
  describe(request: Request): Promise<Response> {
    return this.runProtocol(request, undefined, undefined);
  }

  async handle(actor: Actor, request: Request, key?: string): Promise<Response> {
    // Before the library takes the upload's lock, which would cut off its owner's request.
    if (key) await this.direct.find(actor, key, 'tus');
    if (request.method === 'POST')
      checkSize(this.core.config.uploads, Number(request.headers.get('upload-length')) || 0);
    if (
      request.method === 'PATCH' &&
      request.headers.get('content-type') !== 'application/offset+octet-stream'
    ) {
      throw new AppError(
        'invalid_tus_request',
        'A PATCH must have "Content-Type: application/offset+octet-stream".',
        { kind: 'unsupported' },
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
      datastore: new TusStore(this.direct, caller, parseQuery(request), parsePreconditions(request.headers)),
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
