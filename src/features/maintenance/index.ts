export { healthRoutes, statusRoutes } from './api.ts';
export { Checker } from './check/checker.ts';
export { maintenanceCommands } from './commands.ts';
export { Metrics } from './metrics.ts';
export { operatorCommands } from './operators/commands.ts';
export { Operators } from './operators/service.ts';
export { listTasks, startSchedule } from './schedule.ts';
export { Maintenance } from './service.ts';
export { Status } from './status.ts';
