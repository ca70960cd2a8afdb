export { doctorCommand } from './commands.ts';
export { ProbeEndpoint } from './proxy/endpoint.ts';
