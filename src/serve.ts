import type { App } from './app.ts';
import { AppError } from './features/_core/errors.ts';
import { createRoot, listen, listRoutes, type RouteDefinition } from './features/_core/http/index.ts';
import { Pages } from './features/_core/inertia/index.ts';
import { deliveryHandler } from './features/delivery/index.ts';
import { healthRoutes, listTasks, Metrics, startSchedule } from './features/maintenance/index.ts';
import { createRouteGroups } from './routes.ts';

export interface ServeOptions {
  webOnly?: boolean;
  workerOnly?: boolean;
  liveReload?: boolean;
}

export interface Service extends AsyncDisposable {
  routes: RouteDefinition[];
}

function refuseFiles(): never {
  throw new AppError('not_found', 'This node is a worker, and serves no files.');
}

/** Listens, runs jobs and sweeps until disposed, which waits for the requests under way. */
export async function serve(
  app: App,
  { webOnly, workerOnly, liveReload = false }: ServeOptions = {},
): Promise<Service> {
  const { core } = app;
  const { config, log } = core;
  const metrics = new Metrics(core);
  const pages = new Pages(core, liveReload);
  const groups = workerOnly
    ? [healthRoutes(core.auth, metrics, app)]
    : createRouteGroups(app, pages, metrics);
  const routes = listRoutes(groups);
  const root = workerOnly
    ? createRoot(() => undefined, [], groups)
    : createRoot(pages.failure, config.allowedOrigins, [await pages.routes(), ...groups]);
  const listener = await listen(config, log, {
    files: workerOnly ? refuseFiles : deliveryHandler(app.delivery, config.files.path),
    ready: (req) => app.delivery.hot.answer(req),
    app: (request) => root.fetch(request),
    observe: (answered) => metrics.observe(answered),
    observeReady: (answer) => metrics.observeReady(answer),
  });
  if (!webOnly) await core.jobs.work();
  const schedule = startSchedule(
    core,
    listTasks(app).filter(({ isLocal }) => isLocal || !webOnly),
  );
  return {
    routes,
    async [Symbol.asyncDispose]() {
      schedule[Symbol.dispose]();
      await listener.close();
      await app.delivery.downloads.flush();
    },
  };
}
