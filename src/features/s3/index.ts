export { s3KeyRoutes } from './keys/api.ts';
export { S3Keys } from './keys/service.ts';
export { listenForS3 } from './listener.ts';
