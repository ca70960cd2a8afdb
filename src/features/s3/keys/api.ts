import { type AnyElysia, t } from 'elysia';
import type { Actor, Auth } from '../../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../../_core/http/index.ts';
import { page } from '../../_core/input/schema-types.ts';
import type { Apps } from '../../apps/index.ts';
import { NewS3Key, S3Key } from '../schemas.ts';
import type { S3Keys } from './service.ts';

const keyFields = t.Object({ name: t.String({ maxLength: 2000 }) });

/** A person's own keys take a session, so that a leaked key cannot make others. An app's are managed like the app. */
export function s3KeyRoutes(auth: Auth, { s3Keys, apps }: { s3Keys: S3Keys; apps: Apps }): AnyElysia {
  const requireApp = async (actor: Actor, id: string): Promise<string> => (await apps.get(actor, id)).id;
  return routes(auth, 'Credentials')
    .get('/api/s3-keys', async ({ actor }) => onePage(await s3Keys.list(actor.userId)), {
      summary: 'List your S3 keys',
      access: { role: 'any', sessionOnly: true },
      response: { 200: page(S3Key) },
    })
    .post(
      '/api/s3-keys',
      async ({ actor, body, status }) => status(201, await s3Keys.create(actor, body.name)),
      {
        summary: 'Make an S3 key',
        access: { role: 'any', sessionOnly: true },
        body: keyFields,
        response: { 201: NewS3Key },
      },
    )
    .delete('/api/s3-keys/:id', ({ actor, params }) => s3Keys.revoke(actor, params.id).then(noContent), {
      summary: 'Revoke an S3 key',
      access: { role: 'any', sessionOnly: true },
      response: { 204: empty },
    })
    .get(
      '/api/apps/:id/s3-keys',
      async ({ actor, params }) => onePage(await s3Keys.list(await requireApp(actor, params.id))),
      { summary: "List an app's S3 keys", access: { role: 'admin' }, response: { 200: page(S3Key) } },
    )
    .post(
      '/api/apps/:id/s3-keys',
      async ({ actor, params, body, status }) =>
        status(201, await s3Keys.create(actor, body.name, await requireApp(actor, params.id))),
      {
        summary: 'Make an S3 key for an app',
        access: { role: 'admin' },
        body: keyFields,
        response: { 201: NewS3Key },
      },
    )
    .delete(
      '/api/apps/:id/s3-keys/:keyId',
      async ({ actor, params }) =>
        s3Keys.revoke(actor, params.keyId, await requireApp(actor, params.id)).then(noContent),
      { summary: "Revoke an app's S3 key", access: { role: 'admin' }, response: { 204: empty } },
    );
}
