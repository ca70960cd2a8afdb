import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Uploads } from '../uploads/index.ts';
import { ACCOUNT_TYPE } from './access.ts';
import type { Attachments } from './service.ts';
import type { Tags } from './tags.ts';

export function attachmentPages(
  auth: Auth,
  pages: Pages,
  { attachments, tags, uploads }: { attachments: Attachments; tags: Tags; uploads: Uploads },
): AnyElysia {
  return routes(auth)
    .get(
      '/profile',
      async ({ actor, request }) => {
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
      },
      { access: { role: 'any', sessionOnly: true } },
    )
    .get(
      '/tags',
      async ({ actor, request }) =>
        pages.render(request, 'attachments/Tags', { tags: await tags.list(actor.organisationId) }, { actor }),
      { access: { role: 'admin', sessionOnly: true } },
    );
}
