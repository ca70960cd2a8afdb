// The pages call the API through the public client, on their own origin, with the signed-in person's
// session.
import { Stowage } from '../../client/stowage.ts';
import { offerSignIn } from './session.ts';

export const stowage = new Stowage({
  url: '',
  onUnauthorized: async ({ code }) => code === 'unauthenticated' && offerSignIn(),
});

export function call<Result = void>(
  method: string,
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Result> {
  return stowage.request(method, path, body, signal);
}
