import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { invalidField } from '../_core/errors.ts';
import { bytes, empty, noContent, routes, streamResponse } from '../_core/http/index.ts';
import { described, page, pageQuery, text } from '../_core/input/schema-types.ts';
import { contentHeaders } from '../delivery/index.ts';
import type { Folders } from './folders.ts';
import { BulkAction, BulkResult, Folder } from './schemas.ts';
import { MAX_SELECTION, type Selections } from './selections.ts';

const path = t.String({ maxLength: 4096 });
const folder = t.Object({ bucket: t.Optional(t.String()), path });
const ids = t.Array(t.String(), { maxItems: MAX_SELECTION });

export function folderRoutes(auth: Auth, folders: Folders): AnyElysia {
  return routes(auth, 'Folders')
    .get('/api/folders', ({ actor, query }) => folders.list(actor, query), {
      summary: 'List the folders in a folder',
      access: { role: 'any', scopes: ['read'] },
      query: t.Object({
        ...t.Partial(folder).properties,
        q: t.Optional(described('Words to find in the names of all the folders below.', text(400))),
        name: t.Optional(described("A subfolder's whole name, in any letter case.", text(4096))),
        ...pageQuery,
      }),
      response: { 200: page(Folder) },
    })
    .post('/api/folders', async ({ actor, body, status }) => status(201, await folders.create(actor, body)), {
      summary: 'Make a folder',
      access: { role: 'any', scopes: ['read', 'write'] },
      body: folder,
      response: { 201: Folder },
    })
    .post('/api/folders/move', ({ actor, body }) => folders.move(actor, body, body.to), {
      summary: 'Move or rename a folder',
      access: { role: 'any', scopes: ['read', 'write'] },
      body: t.Object({ ...folder.properties, to: path }),
      response: { 200: Folder },
    })
    .delete('/api/folders', ({ actor, query }) => folders.delete(actor, query).then(noContent), {
      summary: "Move a folder's files to the trash",
      access: { role: 'any', scopes: ['delete'] },
      query: t.Partial(folder),
      response: { 204: empty },
    })
    .post('/api/folders/restore', ({ actor, body }) => folders.restore(actor, body), {
      summary: 'Undo the deletion of a folder',
      access: { role: 'any', scopes: ['read', 'write'] },
      body: folder,
      response: { 200: Folder },
    });
}

export function selectionRoutes(auth: Auth, selections: Selections): AnyElysia {
  return routes(auth, 'Assets')
    .post('/api/assets/bulk', ({ actor, body }) => selections.apply(actor, body), {
      summary: 'Change many files',
      access: { role: 'any', scopes: ['read', 'write'] },
      body: t.Object({
        ids,
        action: BulkAction,
        path: t.Optional(path),
        tags: t.Optional(t.Array(t.String())),
      }),
      response: { 200: BulkResult },
    })
    .post(
      '/api/assets/zip',
      async ({ actor, body }) => {
        const chosen = typeof body.ids === 'string' ? body.ids.split(',') : body.ids;
        if (chosen.length === 0 || chosen.length > MAX_SELECTION)
          throw invalidField('ids', `A ZIP holds 1 to ${MAX_SELECTION} files.`);
        const { size, chunks } = await selections.zip(actor, chosen);
        const headers = {
          ...contentHeaders({ name: 'files.zip', mimeType: 'application/zip' }, true),
          'cache-control': 'no-store',
        };
        return streamResponse(chunks, size, { headers });
      },
      {
        summary: 'Download many files as a ZIP',
        access: { role: 'any', scopes: ['read'] },
        // The pages post an HTML form, so that the browser streams the ZIP to disk. A form can only send text.
        body: t.Object({
          ids: t.Union([ids, t.String()], { error: `expected a list of at most ${MAX_SELECTION} ids` }),
        }),
        response: { 200: bytes('application/zip') },
      },
    );
}
