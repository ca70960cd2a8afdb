import { type DatabaseConfig, settingError } from '../config/index.ts';
import { type ExistingTable, listTables, readPostgresFacts } from './catalog.ts';
import type { Queries } from './types.ts';

const SHOWN_TABLES = 5;
/** pg-boss creates these beside Stowage's tables in any schema but `public`. */
const JOB_TABLES =
  /^(version|queue|queue_stats|schedule|subscription|bam|warning|instance|job|job_common|job_dependency)$/;

function describe(tables: ExistingTable[]): string {
  const names = tables.map(({ otherSchema, name }) => (otherSchema ? `${otherSchema}.${name}` : name));
  const more = names.length > SHOWN_TABLES ? ` and ${names.length - SHOWN_TABLES} more` : '';
  return `${names.slice(0, SHOWN_TABLES).join(', ')}${more}`;
}

function findCreatedTables(statements: string[]): Set<string | undefined> {
  const created = statements.join('\n').matchAll(/create (?:virtual )?table (?:if not exists )?["`]?(\w+)/gi);
  return new Set([...created].map(([, name]) => name));
}

/** Refuses a database that is not fit for a new installation. `statements` are those of all migrations. */
export async function checkFirstMigration(
  db: Queries,
  config: DatabaseConfig,
  statements: string[],
): Promise<void> {
  const facts = config.dialect === 'postgresql' ? await readPostgresFacts(db) : undefined;
  if (facts && facts.encoding !== 'UTF8') {
    throw settingError(
      `DATABASE_URL must name a database with the encoding UTF8, but this one has ${facts.encoding}, which cannot handle every file name. Create one with: createdb --encoding=UTF8 --locale=C --template=template0 NAME`,
    );
  }
  // Nobody needs to choose `public`, so there a table in any schema suggests another application's database.
  const hasOwnSchema = facts !== undefined && facts.schema !== 'public';
  const foreign = (await listTables(db)).filter(({ otherSchema }) => !(hasOwnSchema && otherSchema));
  const place =
    config.dialect === 'sqlite' ? config.path : hasOwnSchema ? `the schema "${facts.schema}"` : 'a database';
  const remedy = facts
    ? 'Give Stowage an empty database, or an empty schema at the front of its search_path'
    : 'Give Stowage a file of its own';
  if (foreign.length > 0 && !config.allowsSharing) {
    throw settingError(
      `DATABASE_URL leads to ${place} with tables that are not Stowage's (${describe(foreign)}), so it was left unchanged. ${remedy}. STOWAGE_DATABASE_URL takes precedence over another application's DATABASE_URL. To add Stowage's tables there all the same, set DATABASE_ALLOW_SHARED=true.`,
    );
  }
  const needed = findCreatedTables(statements);
  const taken = foreign.filter(
    ({ otherSchema, name }) =>
      !otherSchema &&
      (needed.has(facts ? name : name.toLowerCase()) || (hasOwnSchema && JOB_TABLES.test(name))),
  );
  if (taken.length > 0) {
    throw settingError(
      `DATABASE_URL leads to ${place} with tables whose names Stowage needs (${describe(taken)}), so it cannot be shared. ${remedy}.`,
    );
  }
}
