// How the pages reach the API: through the public client, on their own origin, as the person who is signed in.
import { Stowage } from '../../client/stowage.ts';

export const stowage = new Stowage({ url: '' });

export function call<Answer = void>(
  method: string,
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Answer> {
  return stowage.request(method, path, body, signal);
}
