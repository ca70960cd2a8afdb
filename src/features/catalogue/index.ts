export { catalogueRoutes } from './api.ts';
export { catalogueCommands } from './commands.ts';
export { SheetExports } from './export.ts';
export { ImageFetches } from './fetches.ts';
export { SheetImports } from './import.ts';
export { cataloguePages } from './page-routes.ts';
