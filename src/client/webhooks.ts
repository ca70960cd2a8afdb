import type { WebhookEvent } from './api.ts';
import { StowageError } from './errors.ts';

/** Gives the event, or throws if it is forged or more than five minutes old. `body` must be as it arrived, unparsed. */
export async function verifyWebhook(
  secret: string,
  body: string | Uint8Array,
  headers: Headers | Record<string, string | string[] | undefined>,
): Promise<WebhookEvent> {
  const given = headers instanceof Headers ? [...headers] : Object.entries(headers);
  // On demand, so that a page can load the client as one file.
  const { Webhook } = await import('standardwebhooks');
  try {
    return new Webhook(secret).verify(
      body,
      Object.fromEntries(given.map(([name, value]) => [name, String(value)])),
    ) as WebhookEvent;
  } catch (error) {
    throw new StowageError(
      0,
      'invalid_webhook',
      `The webhook is not to be trusted: ${(error as Error).message}.`,
    );
  }
}
