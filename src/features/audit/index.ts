export { auditRoutes } from './api.ts';
export { Audit } from './service.ts';
