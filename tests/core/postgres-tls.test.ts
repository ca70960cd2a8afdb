import { afterAll, beforeAll, describe, expect, test } from 'bun:test';
import { appendFileSync, chownSync, copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'bun';
import { sql } from 'kysely';
import pg from 'pg';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { holdsInstallation } from '../../src/features/_core/database/holds-installation.ts';
import { openDatabase } from '../../src/features/_core/database/index.ts';
import { createJobs } from '../../src/features/_core/jobs/index.ts';
import { lacks, postgresBin } from '../support/needs.ts';
import { startPostgres } from '../support/servers.ts';
import { quietLog } from '../support/service.ts';
import { newPostgresDatabase, scratchFolder } from '../support/stacks.ts';

const open = async (DATABASE_URL) => {
  const config = loadConfig({ DATABASE_URL, APP_SECRET: 'a secret for tests and nothing else' }).database;
  return { config, database: await openDatabase(config, quietLog) };
};
const IS_ENCRYPTED = 'select ssl from pg_stat_ssl where pid = pg_backend_pid()';

async function connectAsStowage(url) {
  const { database } = await open(url).catch(() => ({}));
  if (!database) return 'refused';
  const { rows } = await sql.raw(IS_ENCRYPTED).execute(database.queries).finally(database.close);
  return rows[0].ssl ? 'encrypted' : 'plain';
}

async function connectAsPsql(url) {
  const printed = await $`${postgresBin()}/psql -XAtc ${IS_ENCRYPTED} ${url}`.nothrow().text();
  return { t: 'encrypted', f: 'plain' }[printed.trim()] ?? 'refused';
}

describe.skipIf(lacks('postgres') || !postgresBin())(
  'PostgreSQL with a private certificate authority',
  () => {
    const folder = scratchFolder();
    const pem = (name) => join(folder, `${name}.crt`);
    let server;
    const address = (query, host = 'localhost', user = 'stowage') =>
      `postgres://${user}@${host}:${new URL(server.env.TEST_POSTGRES_URL).port}/postgres?${query}`;

    beforeAll(async () => {
      const issue = (name, subject, ...more) =>
        $`openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.crt -subj /CN=${subject} ${more}`
          .cwd(folder)
          .quiet();
      const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
      await issue('ca', 'ca');
      await issue('other', 'other');
      await issue('server', 'server', ...signed, '-addext', 'subjectAltName=DNS:localhost');
      await issue('client', 'certified', ...signed);
      server = await startPostgres();
      const admin = await new pg.Client(server.env.TEST_POSTGRES_URL).connect();
      await admin.query('create role tls superuser login; create role certified superuser login');
      const data = (await admin.query('show data_directory')).rows[0].data_directory;
      await admin.end();
      for (const name of ['server.crt', 'server.key', 'ca.crt']) {
        copyFileSync(join(folder, name), join(data, name));
        chownSync(join(data, name), statSync(data).uid, statSync(data).gid);
      }
      appendFileSync(join(data, 'postgresql.conf'), "ssl = on\nssl_ca_file = 'ca.crt'\nfsync = off\n");
      writeFileSync(
        join(data, 'pg_hba.conf'),
        'host all stowage all trust\nhostssl all tls all trust\nhostssl all certified all cert\n',
      );
      await server.control('restart');
    });
    afterAll(() => server.stop());

    test('each sslmode connects or fails as psql does', async () => {
      const certificate = `sslcert=${pem('client')}&sslkey=${join(folder, 'client.key')}`;
      for (const [expected, ...parts] of [
        ['plain', 'sslmode=disable'],
        ['refused', 'sslmode=disable', 'localhost', 'tls'],
        ['plain', 'sslmode=allow'],
        ['encrypted', 'sslmode=allow', 'localhost', 'tls'],
        ['encrypted', '', 'localhost', 'tls'],
        ['encrypted', 'sslmode=prefer'],
        ['encrypted', 'sslmode=require'],
        ['encrypted', `sslmode=require&sslrootcert=${pem('ca')}`, '127.0.0.1'],
        ['refused', `sslmode=require&sslrootcert=${pem('other')}`],
        ['encrypted', `sslmode=verify-ca&sslrootcert=${pem('ca')}`, '127.0.0.1'],
        ['refused', `sslmode=verify-ca&sslrootcert=${pem('other')}`],
        ['refused', 'sslmode=verify-ca'],
        ['encrypted', `sslmode=verify-full&sslrootcert=${pem('ca')}`],
        ['refused', `sslmode=verify-full&sslrootcert=${pem('ca')}`, '127.0.0.1'],
        ['refused', 'sslmode=verify-full&sslrootcert=system'],
        ['encrypted', `sslmode=require&${certificate}`, 'localhost', 'certified'],
        ['refused', 'sslmode=require', 'localhost', 'certified'],
      ]) {
        const url = address(...parts);
        expect([url, await connectAsStowage(url), await connectAsPsql(url)]).toEqual([
          url,
          expected,
          expected,
        ]);
      }
    });

    test('the job queue and the commands connect in the same way', async () => {
      const { config, database } = await open(address('sslmode=require', 'localhost', 'tls'));
      const jobs = await createJobs(config, database, quietLog);
      await jobs.open();
      expect(await jobs.failed(1)).toEqual([]);
      expect(await holdsInstallation(config)).toBe(true);
      await jobs.close();
      await database.close();
    });

    test('a failure names its cause and the remedy', async () => {
      await expect(open(address('sslmode=verify-full'))).rejects.toThrow(
        /certificate was not accepted.*sslrootcert=PATH/,
      );
      await expect(open(address('sslmode=required'))).rejects.toThrow('sslmode must be one of');
      await expect(open(address(`sslrootcert=${pem('absent')}`))).rejects.toThrow(
        'sslrootcert names cannot be read',
      );
    });

    test('a server without TLS is accepted by prefer, and never by require', async () => {
      const { DATABASE_URL } = await newPostgresDatabase();
      expect(await connectAsStowage(`${DATABASE_URL}?sslmode=prefer`)).toBe('plain');
      await expect(open(`${DATABASE_URL}?sslmode=require`)).rejects.toThrow('does not support SSL');
    });
  },
);
