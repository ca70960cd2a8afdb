export type { Allowance } from './allowance.ts';
export { planRoutes } from './api.ts';
export { DEFAULT_PLAN } from './rules.ts';
export { Plans } from './service.ts';
