// Preloaded into the service to remove its syncing, which a power cut run must then notice.
import { Database } from 'bun:sqlite';
import { constants } from 'node:fs';
import { open } from 'node:fs/promises';

if (process.env.TEST_WITHOUT_SYNC === 'files') {
  await using file = await open(import.meta.path);
  Object.assign(Object.getPrototypeOf(file), { sync: async () => {}, datasync: async () => {} });
  constants.O_SYNC = 0;
}

if (process.env.TEST_WITHOUT_SYNC === 'commits') {
  for (const method of ['run', 'prepare']) {
    const real = Database.prototype[method];
    Database.prototype[method] = function (sql, ...more) {
      return real.call(this, sql.replace(/^(pragma synchronous\s*=).*/i, '$1 OFF'), ...more);
    };
  }
}
