export { healthRoutes, statusRoutes } from './api.ts';
export { Checker } from './check/checker.ts';
export { maintenanceCommands } from './commands.ts';
export { Metrics } from './metrics.ts';
export { startSchedule, tasksOf } from './schedule.ts';
export { Maintenance } from './service.ts';
export { Status } from './status.ts';
