import { type AnyElysia, Elysia } from 'elysia';
import type { Maintenance } from './service.ts';

export function maintenanceRoutes(maintenance: Maintenance): AnyElysia {
  return new Elysia().get('/health', async () => {
    await maintenance.checkReady();
    return { status: 'ok' };
  });
}
