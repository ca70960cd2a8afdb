import type { App } from './app.ts';
import { AppError } from './features/_core/errors.ts';
import {
  createRoot,
  type FileHandler,
  getRequestContext,
  listen,
  listRoutes,
  type RouteDefinition,
} from './features/_core/http/index.ts';
import { describeHeicDecoder } from './features/_core/images/index.ts';
import { Pages } from './features/_core/inertia/index.ts';
import { fileHandler } from './features/delivery/index.ts';
import { ProbeEndpoint } from './features/doctor/index.ts';
import { healthRoutes, listTasks, Metrics, startSchedule } from './features/maintenance/index.ts';
import { listenForS3 } from './features/s3/index.ts';
import { sharesPathWithRoutes } from './files-path.ts';
import { createRouteGroups } from './routes.ts';

export interface ServeOptions {
  webOnly?: boolean;
  workerOnly?: boolean;
  liveReload?: boolean;
}

export interface Service extends AsyncDisposable {
  routes: RouteDefinition[];
}

const NO_FILES: Omit<FileHandler, 'matches'> = {
  headers: {},
  respond: () => Promise.reject(new AppError('not_found', 'This node is a worker, and serves no files.')),
};

/** Listens, runs jobs and sweeps until disposed, which waits for the requests under way. */
export async function serve(
  app: App,
  { webOnly, workerOnly, liveReload = false }: ServeOptions = {},
): Promise<Service> {
  const { core } = app;
  const { config, log } = core;
  await app.s3Keys.reencrypt();
  const metrics = new Metrics(core);
  const pages = new Pages(core, liveReload);
  const groups = workerOnly
    ? [healthRoutes(core.auth, metrics, app)]
    : createRouteGroups(app, pages, metrics);
  const routes = listRoutes(groups);
  const root = workerOnly
    ? createRoot(() => undefined, [], groups)
    : createRoot(pages.failureHandler(routes, '/sign-in'), config.allowedOrigins, [
        await pages.routes(),
        ...groups,
      ]);
  const files = fileHandler(app.delivery, config.files.path, {
    isShared: sharesPathWithRoutes(config, routes),
  });
  const probes = new ProbeEndpoint(core);
  const listener = await listen(config, log, {
    files: workerOnly ? { ...files, ...NO_FILES } : files,
    app: (request) =>
      !workerOnly && probes.matches(request.url)
        ? probes.respond(request, { port: 'app', clientAddress: getRequestContext(request).address })
        : root.fetch(request),
    observe: (summary) => metrics.observe(summary),
    observeCached: (method, response) => metrics.observeCached(method, response),
  });
  const s3Listener = workerOnly
    ? undefined
    : await listenForS3(app, probes, (summary) => metrics.observe(summary)).catch(async (error) => {
        await listener.close();
        throw error;
      });
  log.info(describeHeicDecoder(config.images).message);
  if (!webOnly) await core.jobs.work();
  const schedule = startSchedule(
    core,
    listTasks(app).filter(({ isLocal }) => isLocal || !webOnly),
  );
  return {
    routes,
    async [Symbol.asyncDispose]() {
      schedule[Symbol.dispose]();
      await Promise.all([listener.close(), s3Listener?.close()]);
      await app.delivery.downloads.flush();
    },
  };
}
