import { type AnyElysia, Elysia } from 'elysia';
import type { StoreInfo } from '../../client/status.ts';
import type { Core } from '../_core/index.ts';

export function storeRoutes({ auth, ledger }: Core): AnyElysia {
  return new Elysia()
    .derive(auth.anyone)
    .get('/api/storage/driver', async ({ actor }): Promise<StoreInfo> => {
      const { name, config, storage } = await ledger.stores.homeOf(actor.organisationId);
      return {
        store: name,
        driver: config.driver,
        isDirect: storage.direct !== undefined,
        replicas: config.replicas,
        coldStore: config.cold?.store ?? null,
      };
    });
}
