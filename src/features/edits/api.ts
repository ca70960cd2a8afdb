import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { preconditionHeaders, routes } from '../_core/http/index.ts';
import { parsePreconditions } from '../_core/input/preconditions.ts';
import { parsedByService } from '../_core/input/schema-types.ts';
import { Asset } from '../assets/schemas.ts';
import { EditOptions } from './schemas.ts';
import type { Edits } from './service.ts';

export function editRoutes(auth: Auth, edits: Edits): AnyElysia {
  return routes(auth, 'Assets')
    .put(
      '/api/assets/:id/edit',
      ({ actor, params, body, request }) =>
        edits.save(actor, params.id, body, parsePreconditions(request.headers)),
      {
        summary: 'Crop, flip or rotate an image',
        access: { role: 'any', scopes: ['read', 'write'] },
        headers: t.Object(preconditionHeaders),
        body: parsedByService(EditOptions),
        response: { 200: Asset },
      },
    )
    .delete(
      '/api/assets/:id/edit',
      ({ actor, params, request }) => edits.undo(actor, params.id, parsePreconditions(request.headers)),
      {
        summary: "Undo an image's edit",
        access: { role: 'any', scopes: ['read', 'write'] },
        headers: t.Object(preconditionHeaders),
        response: { 200: Asset },
      },
    );
}
