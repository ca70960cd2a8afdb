export { folderRoutes, selectionRoutes } from './api.ts';
export { Browsing } from './browsing.ts';
export { browsingRoutes } from './browsing-api.ts';
export { Folders } from './folders.ts';
export { libraryPages } from './page-routes.ts';
export { Selections } from './selections.ts';
