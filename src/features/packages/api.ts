import { type AnyElysia, t } from 'elysia';
import type { Actor, Auth } from '../_core/auth/index.ts';
import { empty, idempotencyHeader, noContent, readJson, routes } from '../_core/http/index.ts';
import { page, pageQuery } from '../_core/input/schema-types.ts';
import { Asset } from '../assets/schemas.ts';
import { carriesFile, fileBodies, filenameQuery, parseUpload, readIdempotencyKey } from '../uploads/index.ts';
import { UploadOptions } from '../uploads/schemas.ts';
import type { Archives } from './archives.ts';
import { MAX_REQUIREMENTS } from './requirements.ts';
import { packageResponse } from './response.ts';
import { DocumentChoice, DocumentPackage, PackageDocument, PackageSummary, Requirement } from './schemas.ts';
import type { Packages } from './service.ts';

const withName = t.Object({ name: t.String() });
const requirement = t.Union([t.String(), withName], { error: 'expected a name, or an object with a "name"' });
const uploadFields = { ...UploadOptions.properties, requirementId: t.Optional(t.String()) };

export function packageRoutes(
  auth: Auth,
  limits: { maxSize: number },
  { packages, archives }: { packages: Packages; archives: Archives },
): AnyElysia {
  /** The request holds either a file, or JSON that names one. */
  async function addDocument(actor: Actor, id: string, request: Request): Promise<PackageDocument> {
    if (carriesFile(request)) {
      const incoming = await parseUpload(request, limits);
      return packages.documents.add(actor, id, { incoming }, () => incoming.field('requirementId') || null);
    }
    const { assetId, requirementId } = await readJson(request, DocumentChoice);
    return packages.documents.add(actor, id, { assetId }, () => requirementId || null);
  }

  return routes(auth, 'Packages')
    .get('/api/packages', ({ actor, query }) => packages.list(actor, query), {
      summary: 'List document packages',
      access: { role: 'staff', scopes: ['read'] },
      query: t.Object(pageQuery),
      response: { 200: page(PackageSummary) },
    })
    .post(
      '/api/packages',
      async ({ actor, body, status }) => {
        const names = (body.requirements ?? []).map((given) =>
          typeof given === 'string' ? given : given.name,
        );
        return status(201, await packages.create(actor, body.name, names));
      },
      {
        summary: 'Add a package',
        access: { role: 'staff', scopes: ['read', 'write'] },
        body: t.Object({
          name: t.String(),
          requirements: t.Optional(t.Array(requirement, { maxItems: MAX_REQUIREMENTS })),
        }),
        response: { 201: DocumentPackage },
      },
    )
    .get(
      '/api/packages/:id',
      async ({ actor, params }) => packageResponse(await packages.get(actor, params.id)),
      {
        summary: 'Get a package',
        access: { role: 'staff', scopes: ['read'] },
        response: { 200: DocumentPackage },
      },
    )
    .patch(
      '/api/packages/:id',
      async ({ actor, params, body }) => packageResponse(await packages.rename(actor, params.id, body.name)),
      {
        summary: 'Rename a package',
        access: { role: 'staff', scopes: ['read', 'write'] },
        body: withName,
        response: { 200: DocumentPackage },
      },
    )
    .delete('/api/packages/:id', ({ actor, params }) => packages.delete(actor, params.id).then(noContent), {
      summary: 'Delete a package',
      access: { role: 'staff', scopes: ['delete'] },
      response: { 204: empty },
    })
    .post(
      '/api/packages/:id/requirements',
      async ({ actor, params, body, status }) =>
        status(201, await packages.requirements.add(actor, params.id, body.name)),
      {
        summary: 'Add a requirement',
        access: { role: 'staff', scopes: ['read', 'write'] },
        body: withName,
        response: { 201: Requirement },
      },
    )
    .patch(
      '/api/packages/:id/requirements/:part',
      ({ actor, params, body }) => packages.requirements.rename(actor, params.id, params.part, body.name),
      {
        summary: 'Rename a requirement',
        access: { role: 'staff', scopes: ['read', 'write'] },
        body: withName,
        response: { 200: Requirement },
      },
    )
    .delete(
      '/api/packages/:id/requirements/:part',
      ({ actor, params }) => packages.requirements.remove(actor, params.id, params.part).then(noContent),
      {
        summary: 'Remove a requirement',
        access: { role: 'staff', scopes: ['delete'] },
        response: { 204: empty },
      },
    )
    .post(
      '/api/packages/:id/documents',
      async ({ actor, params, request, status }) => status(201, await addDocument(actor, params.id, request)),
      {
        summary: 'Add a document',
        access: { role: 'staff', scopes: ['read', 'write'] },
        query: t.Object({ ...filenameQuery, ...uploadFields }),
        headers: t.Object(idempotencyHeader),
        rawBody: { ...fileBodies(uploadFields), 'application/json': DocumentChoice },
        response: { 201: PackageDocument },
      },
    )
    .patch(
      '/api/packages/:id/documents/:part',
      ({ actor, params, body }) =>
        packages.documents.assign(actor, params.id, params.part, body.requirementId || null),
      {
        summary: 'Assign a document to a requirement',
        access: { role: 'staff', scopes: ['read', 'write'] },
        body: t.Required(t.Pick(DocumentChoice, ['requirementId'])),
        response: { 200: PackageDocument },
      },
    )
    .delete(
      '/api/packages/:id/documents/:part',
      ({ actor, params }) => packages.documents.remove(actor, params.id, params.part).then(noContent),
      {
        summary: 'Remove a document',
        access: { role: 'staff', scopes: ['delete'] },
        response: { 204: empty },
      },
    )
    .post(
      '/api/packages/:id/archives',
      async ({ actor, params, request, status }) =>
        status(201, await archives.create(actor, params.id, readIdempotencyKey(request))),
      {
        summary: 'Make a ZIP archive of a package',
        access: { role: 'staff', scopes: ['read', 'write'] },
        headers: t.Object(idempotencyHeader),
        response: { 201: Asset },
      },
    );
}
