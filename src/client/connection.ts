import { toJson } from './content.ts';
import { type ClientOptions, Credentials } from './credentials.ts';
import { StowageError } from './errors.ts';
import { createIgnoredFieldsWarning, type IgnoredFields, parseIgnoredFields } from './ignored-fields.ts';
import { type Transfer, type TransferResult, transfer } from './transfer.ts';

type ApiRequest = Omit<Transfer, 'url'> & { path: string };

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
        'The url must be where Stowage runs, such as http://127.0.0.1:3000.',
      );
    this.url = options.url.replace(/\/+$/, '');
    this.credentials = new Credentials({ ...options, url: this.url });
    this.onUnauthorized = options.onUnauthorized;
    this.onIgnoredFields = options.onIgnoredFields ?? createIgnoredFieldsWarning();
  }

  async send(request: ApiRequest): Promise<TransferResult> {
    const response = await this.sendAuthorized(request);
    const fields = parseIgnoredFields(response.header('stowage-ignored-fields'));
    const [path = ''] = request.path.split('?', 1);
    if (fields.length > 0) this.onIgnoredFields({ method: request.method, path, fields });
    return response;
  }

  private async sendAuthorized({ path, ...request }: ApiRequest): Promise<TransferResult> {
    const attempt = (bearer: string | undefined): Promise<TransferResult> =>
      transfer({
        ...request,
        url: this.url + path,
        headers: { ...request.headers, ...(bearer && { authorization: `Bearer ${bearer}` }) },
      });
    const bearer = await this.credentials.bearer();
    try {
      return await attempt(bearer);
    } catch (error) {
      if (!(error instanceof StowageError && error.status === 401)) throw error;
      if (!this.credentials.canRenew && !(await this.onUnauthorized?.(error))) throw error;
      return attempt(await this.credentials.bearer(bearer));
    }
  }

  async call<Result = void>(
    method: string,
    path: string,
    body?: object,
    signal?: AbortSignal,
  ): Promise<Result> {
    const json = body && { headers: { 'content-type': 'application/json' }, body: toJson(body) };
    const { text } = await this.send({ method, path, signal, ...json });
    return text ? JSON.parse(text) : (undefined as Result);
  }
}
