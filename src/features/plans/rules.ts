import { MiB } from '../../shared/lib/bytes.ts';
import type { PlanRules } from './schemas.ts';

export const DEFAULT_PLAN = 'unlimited';

export const UNLIMITED: PlanRules = {
  mayUpload: true,
  maxSize: null,
  allowedTypes: [],
  quota: null,
  uploadsPerHour: null,
  uploadsPerHourPerAddress: null,
  uploader: 'dropzone',
};

const PAID: PlanRules = {
  ...UNLIMITED,
  maxSize: 4.5 * MiB,
  allowedTypes: ['image/*', 'application/pdf'],
  uploadsPerHour: 10,
  uploadsPerHourPerAddress: 20,
};

export const SHIPPED_PLANS = new Map<string, PlanRules>([
  [DEFAULT_PLAN, UNLIMITED],
  ['free', { ...UNLIMITED, mayUpload: false, uploader: 'picker' }],
  ['basic', { ...PAID, maxSize: 2 * MiB, uploader: 'picker' }],
  ['pro', PAID],
  ['enterprise', PAID],
]);
