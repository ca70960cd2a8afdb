export { bucketRoutes } from './api.ts';
export { Buckets } from './service.ts';
export { createTeamBucket, findStartBucket } from './team.ts';
