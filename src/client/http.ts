import { connectionFailed, errorFromAnswer } from './errors.ts';

/** Calls the JSON API of the page's own origin, as the person who is signed in. */
export async function call<Answer = void>(
  method: string,
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Answer> {
  const json = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const { status, ok, text } = await fetch(path, { method, signal, ...json })
    .then(async (response) => ({ status: response.status, ok: response.ok, text: await response.text() }))
    .catch(() => {
      throw signal?.aborted ? signal.reason : connectionFailed();
    });
  if (!ok) throw errorFromAnswer(status, text);
  return text ? JSON.parse(text) : (undefined as Answer);
}
