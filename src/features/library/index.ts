export { contentRoutes, libraryPages, libraryRoutes } from './api.ts';
export { Contents } from './contents.ts';
export { Folders } from './folders.ts';
export { Selections } from './selections.ts';
