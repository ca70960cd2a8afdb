import { type AnyElysia, Elysia, t } from 'elysia';
import type { PackageDocument } from '../../client/records.ts';
import { type Actor, type Auth, only, requireStaff } from '../_core/auth/index.ts';
import { noContent, pageQuery, readJson } from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { carriesFile, idempotencyKeyOf, incomingOf, type Uploads } from '../uploads/index.ts';
import type { Archives } from './archives.ts';
import { MAX_REQUIREMENTS, type Packages } from './service.ts';

const named = t.Object({ name: t.String() });
const requirement = t.Union([t.String(), named], { error: 'expected a name, or an object with a "name"' });
const newPackage = t.Object({
  name: t.String(),
  requirements: t.Optional(t.Array(requirement, { maxItems: MAX_REQUIREMENTS })),
});
const requirementId = t.Union([t.String(), t.Null()], { error: "expected a requirement's id, or null" });
const newDocument = t.Object({ assetId: t.String(), requirementId: t.Optional(requirementId) });
const paged = { query: t.Object(pageQuery) };

export function packageRoutes(auth: Auth, packages: Packages, archives: Archives): AnyElysia {
  return new Elysia({ prefix: '/api/packages' })
    .derive(auth.staff)
    .get('', ({ actor, query }) => packages.list(actor, query), paged)
    .post(
      '',
      async ({ actor, body, status }) => {
        const names = (body.requirements ?? []).map((given) =>
          typeof given === 'string' ? given : given.name,
        );
        return status(201, await packages.create(actor, body.name, names));
      },
      { body: newPackage },
    )
    .get('/:id', ({ actor, params }) => packages.get(actor, params.id))
    .patch('/:id', ({ actor, params, body }) => packages.rename(actor, params.id, body.name), { body: named })
    .delete('/:id', ({ actor, params }) => packages.delete(actor, params.id).then(noContent))
    .post(
      '/:id/requirements',
      async ({ actor, params, body, status }) =>
        status(201, await packages.addRequirement(actor, params.id, body.name)),
      { body: named },
    )
    .patch(
      '/:id/requirements/:part',
      ({ actor, params, body }) => packages.renameRequirement(actor, params.id, params.part, body.name),
      { body: named },
    )
    .delete('/:id/requirements/:part', ({ actor, params }) =>
      packages.removeRequirement(actor, params.id, params.part).then(noContent),
    )
    .patch(
      '/:id/documents/:part',
      ({ actor, params, body }) =>
        packages.assignDocument(actor, params.id, params.part, body.requirementId || null),
      { body: t.Object({ requirementId }) },
    )
    .delete('/:id/documents/:part', ({ actor, params }) =>
      packages.removeDocument(actor, params.id, params.part).then(noContent),
    )
    .post('/:id/archives', async ({ actor, params, request, status }) =>
      status(201, await archives.create(actor, params.id, idempotencyKeyOf(request))),
    );
}

/** Takes a file, or JSON that names one. */
export function documentUploadRoutes({ auth, config }: Core, packages: Packages): AnyElysia {
  async function add(actor: Actor, id: string, request: Request): Promise<PackageDocument> {
    if (carriesFile(request)) {
      const incoming = await incomingOf(request, config.uploads);
      return packages.addDocument(actor, id, { incoming }, () => incoming.field('requirementId') || null);
    }
    const { assetId, requirementId } = await readJson(request, newDocument);
    return packages.addDocument(actor, id, { assetId }, () => requirementId || null);
  }
  return new Elysia()
    .derive(auth.staff)
    .post(
      '/api/packages/:id/documents',
      async ({ actor, params, request, status }) => status(201, await add(actor, params.id, request)),
      { parse: 'none' },
    );
}

export function packagePages(auth: Auth, pages: Pages, packages: Packages, uploads: Uploads): AnyElysia {
  return new Elysia({ prefix: '/packages' })
    .derive(only(auth.person, requireStaff))
    .get(
      '',
      async ({ actor, request, query }) =>
        pages.render(request, 'packages/Index', { packages: await packages.list(actor, query) }, { actor }),
      paged,
    )
    .get('/:id', async ({ actor, request, params }) =>
      pages.render(
        request,
        'packages/Show',
        { pack: await packages.get(actor, params.id), target: await uploads.target(actor) },
        { actor },
      ),
    );
}
