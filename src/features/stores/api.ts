import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import type { Stores } from '../_core/blobs/index.ts';
import { routes } from '../_core/http/index.ts';
import { StoreInfo } from './schemas.ts';

export function storeRoutes(auth: Auth, stores: Stores): AnyElysia {
  return routes(auth, 'Operations').get(
    '/api/storage/driver',
    async ({ actor }) => {
      const { name, config, storage } = await stores.findPrimaryStore(actor.organisationId);
      return {
        store: name,
        driver: config.driver,
        isDirect: storage.direct !== undefined,
        replicas: config.replicas,
        coldStore: config.cold?.store ?? null,
      };
    },
    {
      summary: "Get the organisation's store",
      access: { role: 'any', scopes: [] },
      response: { 200: StoreInfo },
    },
  );
}
