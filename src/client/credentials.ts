import type { OAuthToken } from './api.ts';
import { parseJson, StowageError } from './errors.ts';
import type { IgnoredFields } from './ignored-fields.ts';
import { transfer } from './transfer.ts';

/** Give one of `key`, `token`, or `clientId` with `clientSecret`. A key or a secret must never reach a browser. */
export interface ClientOptions {
  /** Where the service is, such as `https://files.example`. */
  url: string;
  key?: string;
  /** An end user's token or an identity provider's JWT. A function is called again when its token is refused. */
  token?: string | (() => string | Promise<string>);
  clientId?: string;
  clientSecret?: string;
  /** Called when a request gets 401 and no token can be renewed. If it resolves to true, the request is sent once more. */
  onUnauthorized?(error: StowageError): Promise<boolean>;
  /** Called when the service ignored fields of a request. By default, a warning goes to the console. */
  onIgnoredFields?(ignored: IgnoredFields): void;
}

const OPTION_NAMES = ['url', 'key', 'token', 'clientId', 'clientSecret', 'onUnauthorized', 'onIgnoredFields'];

interface Bearer {
  value: string;
  renewAt: number;
}

/** A token is renewed after this share of its lifetime, so that no request starts just before it expires. */
const RENEW_AT = 0.9;

async function fetchToken(url: string, client_id: string, client_secret: string): Promise<Bearer> {
  const body = String(new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret }));
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const response: OAuthToken = parseJson(
    url,
    (await transfer({ method: 'POST', url: `${url}/oauth/token`, headers, body })).text,
  );
  return { value: response.access_token, renewAt: Date.now() + response.expires_in * 1000 * RENEW_AT };
}

/** Without this check, `fetch` would reject the header, and that would look like a failed connection. */
function checkBearer(name: string, value: unknown): string | undefined {
  if (!value) return undefined;
  if (typeof value === 'string' && /^[!-~]+$/.test(value.trim())) return value.trim();
  const found =
    typeof value === 'string' ? 'has spaces or unusual characters' : `has the type ${typeof value}`;
  throw new StowageError(
    0,
    'invalid_options',
    `The ${name} must be the string that Stowage issued, but it ${found}.`,
  );
}

/** Supplies the bearer token. Requests that need a new one at the same time share one fetch. */
export class Credentials {
  readonly canRenew: boolean;
  private held: Bearer | undefined;
  private fetching: Promise<Bearer> | undefined;

  constructor(private readonly options: ClientOptions) {
    if (Boolean(options.clientId) !== Boolean(options.clientSecret))
      throw new StowageError(0, 'invalid_options', 'Give both clientId and clientSecret, or neither.');
    const unknown = Object.keys(options).filter((name) => !OPTION_NAMES.includes(name));
    // A whole app, as `apps.create` returns it, may be passed for its id and secret.
    if (unknown.length > 0 && !options.clientId)
      console.warn(
        `Stowage's client ignores the option ${unknown.join(', ')}. It takes ${OPTION_NAMES.join(', ')}.`,
      );
    this.canRenew = Boolean(options.clientId) || typeof options.token === 'function';
  }

  /** Adds the cause to a 401 that is due to a missing credential. Returns any other error as it is. */
  explain(error: unknown): unknown {
    const { url, key, token, clientId } = this.options;
    if (!(error instanceof StowageError) || error.status !== 401 || !url || clientId) return error;
    const name = 'token' in this.options && !key ? 'token' : 'key';
    const value = this.canRenew ? this.held?.value : key || token;
    if (value && value !== 'undefined' && value !== 'null') return error;
    const found = value ? `the text "${value}"` : 'undefined or empty';
    error.message = `The client has no credentials: its "${name}" option is ${found}. If that comes from an environment variable, check that it is set.`;
    return error;
  }

  /** Returns the current token. If that is the `refused` one, a new token is fetched where possible. */
  async bearer(refused?: string): Promise<string | undefined> {
    const { url, key, token, clientId = '', clientSecret = '' } = this.options;
    if (!this.canRenew) return checkBearer('key', key) ?? checkBearer('token', token);
    if (this.held && this.held.value !== refused && Date.now() < this.held.renewAt) return this.held.value;
    const ask = async (): Promise<Bearer> =>
      typeof token === 'function'
        ? { value: checkBearer('token', await token()) ?? '', renewAt: Number.POSITIVE_INFINITY }
        : fetchToken(url, clientId, clientSecret);
    this.fetching ??= ask().finally(() => {
      this.fetching = undefined;
    });
    this.held = await this.fetching;
    return this.held.value;
  }
}
