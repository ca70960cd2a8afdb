// What the service reports about itself.

export interface FailedJob {
  id: string;
  name: string;
  attempts: number;
  error: string;
}

export interface Usage {
  /** As `2026-01-31`, in UTC. */
  day: string;
  files: number;
  /** The files' sizes added up. */
  fileBytes: number;
  /** The same, counting equal content once. */
  distinctBytes: number;
  /** That, with the images' WebP copies and earlier versions. */
  storedBytes: number;
}

export interface CheckSummary {
  kind: 'command' | 'scrub';
  deep: boolean;
  objects: number;
  missing: number;
  corrupt: number;
  strays: number;
  finishedAt: string;
}

export interface StoreInfo {
  store: string;
  driver: 'local' | 's3' | 'azure';
  /** Whether presigned URLs lead straight to the store. */
  isDirect: boolean;
  replicas: string[];
  coldStore: string | null;
}

export interface DamageFinding {
  store: string;
  key: string;
  sha256: string;
  size: number;
  /** The assets with these bytes as their original, as an earlier version, or as one of their WebP copies. */
  assets: { id: string; path: string; as: 'original' | 'version' | 'variant' }[];
}

export interface StatusReport {
  /** The oldest day first, and today last. */
  usage: Usage[];
  lastCheck: CheckSummary | null;
  damaged: (DamageFinding & { damage: 'missing' | 'corrupt' })[];
  failedJobs: FailedJob[];
  /** Only an operator is shown `lastCheck` and `failedJobs`, which are the whole installation's. */
  isOperator: boolean;
}
