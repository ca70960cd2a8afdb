// LOCAL_STORAGE_URL puts the file URLs beside the app's routes, so the two must not collide.
import { type Config, settingError } from './features/_core/config/index.ts';
import { firstSegment, type RouteDefinition } from './features/_core/http/index.ts';

/**
 * The values that the first release refused. Never add to this list: an installation may already have published
 * file URLs under any other path. A newer route shares its path with them instead; see `sharesPathWithRoutes`.
 */
const REFUSED_PATHS =
  /^\/(api|build|health|metrics|status|uploads|products|p|s|packages|tags|profile|keys|admin|oauth|join|quarantine|setup|sign-in|sign-out)(\/|$)/;

export function checkFilesPath({ files }: Config): void {
  if (REFUSED_PATHS.test(files.path))
    throw settingError(
      `LOCAL_STORAGE_URL must be a path that no page or route uses, such as /storage, but it is "${files.path}".`,
    );
}

/** If so, only the requests that have the exact form of a file URL are treated as one. */
export function sharesPathWithRoutes({ files }: Config, routes: RouteDefinition[]): boolean {
  return routes.some(({ path }) => firstSegment(path) === firstSegment(files.path));
}
