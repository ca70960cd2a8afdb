export { uploadRoutes } from './api.ts';
export { hashOf } from './idempotency.ts';
export { type FileChoice, RecordFiles } from './record-files.ts';
export {
  carriesFile,
  fileBodies,
  filenameQuery,
  idempotencyKeyOf,
  incomingOf,
  mergeOptions,
  parseOptions,
} from './request.ts';
export { confirmWriteAccess } from './rights.ts';
export { type Incoming, Uploads } from './service.ts';
