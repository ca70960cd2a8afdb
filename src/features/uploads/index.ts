export { uploadRoutes } from './api.ts';
export { type FileType, TypeDetector } from './detection/index.ts';
export { readAsText } from './detection/text.ts';
export { readForm } from './form.ts';
export { hashBody } from './idempotency.ts';
export type { UploadInput } from './input.ts';
export { type Inspected, Inspection } from './inspection.ts';
export { checkHash, parseFileOptions, parseOptions } from './options.ts';
export { type FileChoice, RecordFiles } from './record-files.ts';
export {
  carriesFile,
  fileBodies,
  filenameQuery,
  mergeOptions,
  parseUpload,
  readIdempotencyKey,
} from './request.ts';
export { confirmWriteAccess } from './rights.ts';
export { type UploadRules, Uploads } from './service.ts';
export { StagedFile } from './staged-file.ts';
