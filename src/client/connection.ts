import { explainServiceFailure } from './connection-failures.ts';
import { jsonBody } from './content.ts';
import { type ClientOptions, Credentials } from './credentials.ts';
import { notStowage, parseJson, StowageError } from './errors.ts';
import { createIgnoredFieldsWarning, type IgnoredFields, parseIgnoredFields } from './ignored-fields.ts';
import { isStreamed, type Transfer, type TransferResult, transfer } from './transfer.ts';

type ApiRequest = Omit<Transfer, 'url'> & { path: string; isAnonymous?: boolean };

/** A query string with its `?`, leaving out what is not set. */
export function toQueryString(values: object): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
  return given.length > 0
    ? `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`
    : '';
}

/** Sends requests to one service, with its credentials. */
export class Connection {
  private readonly url: string;
  private readonly credentials: Credentials;
  private readonly onIgnoredFields: (ignored: IgnoredFields) => void;
  private readonly onUnauthorized: ClientOptions['onUnauthorized'];

  constructor(options: ClientOptions) {
    // An empty URL means the page's own origin.
    if (typeof options.url !== 'string' || !/^(https?:\/\/.+|)$/i.test(options.url))
      throw new StowageError(
        0,
        'invalid_options',
        `The url must be where Stowage runs, such as http://127.0.0.1:3000, but it is ${JSON.stringify(options.url)}.`,
      );
    this.url = options.url.replace(/\/+$/, '');
    this.credentials = new Credentials({ ...options, url: this.url });
    this.onUnauthorized = options.onUnauthorized;
    this.onIgnoredFields = options.onIgnoredFields ?? createIgnoredFieldsWarning();
  }

  async send(request: ApiRequest): Promise<TransferResult> {
    const response = await this.sendAuthorized(request).catch(async (error) => {
      throw this.credentials.explain(await explainServiceFailure(error, this.url, request.signal));
    });
    if (!request.wantsResponse && response.header('content-type')?.startsWith('text/html'))
      throw this.notStowage('an HTML page');
    const fields = parseIgnoredFields(response.header('stowage-ignored-fields'));
    const [path = ''] = request.path.split('?', 1);
    if (fields.length > 0) this.onIgnoredFields({ method: request.method, path, fields });
    return response;
  }

  private async sendAuthorized({ path, isAnonymous, ...request }: ApiRequest): Promise<TransferResult> {
    const attempt = (bearer: string | undefined): Promise<TransferResult> =>
      transfer({
        ...request,
        url: this.url + path,
        headers: { ...request.headers, ...(bearer && { authorization: `Bearer ${bearer}` }) },
      });
    if (isAnonymous) return attempt(undefined);
    const bearer = await this.credentials.bearer();
    try {
      return await attempt(bearer);
    } catch (error) {
      if (!(error instanceof StowageError && error.status === 401)) throw error;
      if (!this.credentials.canRenew && !(await this.onUnauthorized?.(error))) throw error;
      const renewed = await this.credentials.bearer(bearer);
      // The first attempt used up the start of a stream.
      if (isStreamed(request.body)) throw error;
      return attempt(renewed);
    }
  }

  /** Sends any request whose response is JSON or empty. */
  async json<Result>(request: ApiRequest): Promise<Result> {
    const { text } = await this.send(request);
    return text ? parseJson(this.url, text) : (undefined as Result);
  }

  async call<Result = void>(
    method: string,
    path: string,
    body?: object,
    signal?: AbortSignal,
    headers?: Record<string, string>,
  ): Promise<Result> {
    const json = body && jsonBody(body);
    return this.json({ method, path, signal, body: json?.body, headers: { ...json?.headers, ...headers } });
  }

  /** Returns the response before its body has been read. */
  async download(request: ApiRequest): Promise<Response> {
    return (await this.send({ ...request, wantsResponse: true })).response as Response;
  }

  notStowage(found: string): StowageError {
    return notStowage(this.url, found);
  }
}
