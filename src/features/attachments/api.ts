import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { invalidField } from '../_core/errors.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import { described, limitOrNone, mediaTypes, page, text } from '../_core/input/schema-types.ts';
import { Asset, TagVisibility } from '../assets/schemas.ts';
import { Tag, TaggedFiles } from './schemas.ts';
import { type Attachments, MAX_FILES } from './service.ts';
import type { Tags } from './tags.ts';

const RECORD = '/api/attachments/:objectType/:objectId';
const LIST = `${RECORD}/:tag`;

const record = t.Object({
  objectType: described('The kind of record in your app, such as `order`.', text(100)),
  objectId: described("The record's id in your app.", text(255)),
});
const list = t.Object({ ...record.properties, tag: text(255) });
const files = t.Object({ assetIds: t.Array(t.String(), { maxItems: MAX_FILES }) });

/** A request without a body removes all files, so a body with a misspelt field must be refused. */
function readFilesToRemove(body: { assetIds?: string[] } | null | undefined): string[] | undefined {
  if (!body?.assetIds && Object.keys(body ?? {}).length > 0)
    throw invalidField('assetIds', 'Send "assetIds" to remove some files, or no body to remove all.');
  return body?.assetIds;
}

export function attachmentRoutes(
  auth: Auth,
  { attachments, tags }: { attachments: Attachments; tags: Tags },
): AnyElysia {
  // Customers pass here, because they may attach files to their own account. The service refuses them anything else.
  return routes(auth, 'Attachments')
    .get(LIST, async ({ actor, params }) => onePage(await attachments.get(actor, params)), {
      summary: "List a record's files under a tag",
      access: { role: 'any', scopes: ['read'] },
      params: list,
      response: { 200: page(Asset) },
    })
    .put(
      LIST,
      async ({ actor, params, body }) => onePage(await attachments.replace(actor, params, body.assetIds)),
      {
        summary: "Replace a record's files under a tag",
        access: { role: 'any', scopes: ['read', 'write'] },
        params: list,
        body: files,
        response: { 200: page(Asset) },
      },
    )
    .post(
      LIST,
      async ({ actor, params, body }) => onePage(await attachments.append(actor, params, body.assetIds)),
      {
        summary: "Add to a record's files under a tag",
        access: { role: 'any', scopes: ['read', 'write'] },
        params: list,
        body: files,
        response: { 200: page(Asset) },
      },
    )
    .delete(
      LIST,
      ({ actor, params, body }) => attachments.remove(actor, params, readFilesToRemove(body)).then(noContent),
      {
        summary: "Remove some or all of a record's files under a tag",
        access: { role: 'any', scopes: ['delete'] },
        params: list,
        body: t.Optional(t.Object(t.Partial(files).properties, { additionalProperties: true })),
        response: { 204: empty },
      },
    )
    .get(RECORD, async ({ actor, params }) => onePage(await attachments.getAll(actor, params)), {
      summary: "List all of a record's files, by tag",
      access: { role: 'any', scopes: ['read'] },
      params: record,
      response: { 200: page(TaggedFiles) },
    })
    .delete(RECORD, ({ actor, params }) => attachments.removeAll(actor, params).then(noContent), {
      summary: "Remove all of a record's files",
      access: { role: 'any', scopes: ['delete'] },
      params: record,
      response: { 204: empty },
    })
    .get('/api/attachment-tags', async ({ actor }) => onePage(await tags.list(actor.organisationId)), {
      summary: 'List the attachment tags',
      access: { role: 'staff', scopes: ['read'] },
      response: { 200: page(Tag) },
    })
    .put('/api/attachment-tags/:name', ({ actor, params, body }) => tags.save(actor, params.name, body), {
      summary: 'Add or change an attachment tag',
      access: { role: 'admin' },
      body: t.Object({
        multiple: t.Optional(t.Boolean()),
        types: t.Optional(mediaTypes),
        maxSize: t.Optional(limitOrNone()),
        visibility: t.Optional(TagVisibility),
      }),
      response: { 200: Tag },
    })
    .delete(
      '/api/attachment-tags/:name',
      ({ actor, params }) => tags.reset(actor, params.name).then(noContent),
      {
        summary: 'Remove an attachment tag, or reset a shipped one',
        access: { role: 'admin' },
        response: { 204: empty },
      },
    );
}
