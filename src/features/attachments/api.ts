import { type AnyElysia, Elysia, t } from 'elysia';
import { type Auth, requireAdmin, requireStaff } from '../_core/auth/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { choice, limitOrNone, listOf, mediaTypes, noContent, percentDecode } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Uploads } from '../uploads/index.ts';
import { ACCOUNT_TYPE } from './access.ts';
import { type Attachments, type ListAddress, MAX_FILES } from './service.ts';
import type { Tags } from './tags.ts';

const files = t.Object({ assetIds: t.Array(t.String(), { maxItems: MAX_FILES }) });

const rules = t.Object({
  multiple: t.Optional(t.Boolean()),
  types: t.Optional(mediaTypes),
  maxSize: limitOrNone(),
  visibility: t.Optional(choice(['public', 'private', 'never_public', 'unchanged'])),
});

/** Read from the URL itself: the router leaves an escaped slash in an id as it is. */
function addressOf(request: Request): ListAddress {
  const [, , , objectType, objectId, tag] = new URL(request.url).pathname.split('/');
  const read = (field: string, segment: string | undefined, max: number): string => {
    const value = percentDecode(segment ?? '');
    if (value.length <= max && !value.includes('\0')) return value;
    throw new AppError(
      'malformed',
      'invalid_field',
      `"${field}" must be text of at most ${max} characters.`,
      { details: { field } },
    );
  };
  return {
    objectType: read('objectType', objectType, 100),
    objectId: read('objectId', objectId, 255),
    tag: read('tag', tag, 255),
  };
}

/** No body means all files, so a body with a misspelt field must not pass for none. */
function namedIn(body: { assetIds?: string[] } | null | undefined): string[] | undefined {
  if (!body?.assetIds && Object.keys(body ?? {}).length > 0)
    throw invalidField('assetIds', 'Send "assetIds" to remove some files, or no body to remove all.');
  return body?.assetIds;
}

export function attachmentRoutes(auth: Auth, attachments: Attachments, tags: Tags): AnyElysia {
  const list = '/attachments/:objectType/:objectId/:tag';
  const whole = '/attachments/:objectType/:objectId';
  return new Elysia({ prefix: '/api' })
    .derive(auth.anyone)
    .get(list, ({ actor, request }) => attachments.get(actor, addressOf(request)).then(listOf))
    .put(
      list,
      ({ actor, request, body }) =>
        attachments.replace(actor, addressOf(request), body.assetIds).then(listOf),
      {
        body: files,
      },
    )
    .post(
      list,
      ({ actor, request, body }) => attachments.append(actor, addressOf(request), body.assetIds).then(listOf),
      {
        body: files,
      },
    )
    .delete(
      list,
      ({ actor, request, body }) =>
        attachments.remove(actor, addressOf(request), namedIn(body)).then(noContent),
      { body: t.Optional(t.Object(t.Partial(files).properties, { additionalProperties: true })) },
    )
    .get(whole, ({ actor, request }) => attachments.getAll(actor, addressOf(request)).then(listOf))
    .delete(whole, ({ actor, request }) => attachments.removeAll(actor, addressOf(request)).then(noContent))
    .get('/attachment-tags', ({ actor }) => {
      requireStaff(actor);
      return tags.list(actor.organisationId).then(listOf);
    })
    .put('/attachment-tags/:name', ({ actor, params, body }) => tags.save(actor, params.name, body), {
      body: rules,
    })
    .delete('/attachment-tags/:name', ({ actor, params }) => tags.reset(actor, params.name).then(noContent));
}

export function attachmentPages(
  auth: Auth,
  pages: Pages,
  attachments: Attachments,
  tags: Tags,
  uploads: Uploads,
): AnyElysia {
  return new Elysia()
    .derive(auth.person)
    .get('/profile', async ({ actor, request }) => {
      const address = { objectType: ACCOUNT_TYPE, objectId: actor.userId, tag: 'avatar' };
      const avatar = (await attachments.get(actor, address)).at(-1);
      const rules = (await tags.list(actor.organisationId)).find(({ name }) => name === address.tag);
      const target = await uploads.target(actor);
      const maxSize = Math.min(rules?.maxSize ?? target.maxSize, target.maxSize);
      const endpoint = `/api/attachments/${address.objectType}/${address.objectId}/${address.tag}`;
      return pages.render(
        request,
        'attachments/Profile',
        { avatar, endpoint, target: { ...target, maxSize } },
        { actor },
      );
    })
    .get('/tags', async ({ actor, request }) => {
      requireAdmin(actor);
      return pages.render(
        request,
        'attachments/Tags',
        { tags: await tags.list(actor.organisationId) },
        { actor },
      );
    });
}
