// The API's types, taken from the schemas with which the server declares its routes.
// The build writes them out (scripts/client-types.ts), so the built client refers to no server code.
export type * from '../features/_core/auth/schemas.ts';
export type * from '../features/_core/http/schemas.ts';
export type * from '../features/_core/images/schemas.ts';
export type * from '../features/_core/jobs/schemas.ts';
export type * from '../features/_core/scanner/schemas.ts';
export type * from '../features/accounts/schemas.ts';
export type * from '../features/apps/schemas.ts';
export type * from '../features/assets/schemas.ts';
export type * from '../features/attachments/schemas.ts';
export type * from '../features/audit/schemas.ts';
export type * from '../features/buckets/schemas.ts';
export type * from '../features/contents/schemas.ts';
export type * from '../features/delivery/schemas.ts';
export type * from '../features/direct-uploads/schemas.ts';
export type * from '../features/edits/schemas.ts';
export type * from '../features/library/schemas.ts';
export type * from '../features/maintenance/schemas.ts';
export type * from '../features/packages/schemas.ts';
export type * from '../features/plans/schemas.ts';
export type * from '../features/presets/schemas.ts';
export type * from '../features/products/schemas.ts';
export type * from '../features/s3/schemas.ts';
export type * from '../features/shares/schemas.ts';
export type * from '../features/stores/schemas.ts';
export type * from '../features/uploads/schemas.ts';
export type * from '../features/webhooks/schemas.ts';
