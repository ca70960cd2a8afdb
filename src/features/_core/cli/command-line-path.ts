import { resolve } from 'node:path';

/** A path from the command line. `npm run` starts in the project's folder, wherever the person stands. */
export function resolveCommandLinePath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}
