import { STORED_HEADERS } from './request.ts';

/** The query parameters by which S3 tells apart the operations on one path, whether supported here or not. */
export const SUBRESOURCES = new Set([
  'accelerate',
  'acl',
  'analytics',
  'cors',
  'delete',
  'inventory',
  'lifecycle',
  'location',
  'logging',
  'metrics',
  'notification',
  'object-lock',
  'policy',
  'replication',
  'requestPayment',
  'restore',
  'select',
  'tagging',
  'torrent',
  'uploadId',
  'uploads',
  'versioning',
  'versions',
  'website',
]);

/** Each of these replaces the response header that is named after `response-`. */
export const RESPONSE_OVERRIDES = STORED_HEADERS.map((name) => `response-${name}`);
