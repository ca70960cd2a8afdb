// The pages call the API through the public client, on their own origin, with the signed-in person's
// session.
import { Stowage } from '../../client/stowage.ts';

export const stowage = new Stowage({ url: '' });

export function call<Result = void>(
  method: string,
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Result> {
  return stowage.request(method, path, body, signal);
}
