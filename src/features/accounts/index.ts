export { keyRoutes } from './api.ts';
export { accountCommands } from './commands.ts';
export { ApiKeys } from './keys.ts';
export { accountPages, signInPages } from './page-routes.ts';
export { peopleRoutes } from './people/api.ts';
export { Invitations } from './people/invitations.ts';
export { People } from './people/service.ts';
export { Removal } from './removal.ts';
export { Accounts } from './service.ts';
