export { maintenanceRoutes } from './api.ts';
export { maintenanceCommands } from './commands.ts';
export { Maintenance } from './service.ts';
