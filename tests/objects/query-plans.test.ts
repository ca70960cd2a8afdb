import { expect, test } from 'bun:test';
import { CompiledQuery, sql } from 'kysely';
import { toColumns } from '../../src/features/assets/repositories/assets.ts';
import { findObject, listObjects } from '../../src/features/objects/repository.ts';
import { newObjectBucket } from '../support/objects.ts';
import { useService } from '../support/service.ts';
import { onStacks, POSTGRES_LOCAL, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'finding keys',
  (stack) => {
    const service = useService(stack);
    const isPostgres = stack === POSTGRES_LOCAL;

    /** The database's plan for the one query that `run` makes. */
    async function planFor(run) {
      const { db } = service;
      let node;
      const transformQuery = (args) => {
        node = args.node;
        return node;
      };
      await run(db.withPlugin({ transformQuery, transformResult: async ({ result }) => result }));
      const query = db.getExecutor().compileQuery(node, { queryId: 'plan' });
      const explain = `explain ${isPostgres ? '' : 'query plan '}${query.sql}`;
      const { rows } = await db.executeQuery(CompiledQuery.raw(explain, [...query.parameters]));
      return rows.map((row) => row.detail ?? Object.values(row)[0]).join('\n');
    }

    test('seeks in an index and sorts nothing, for every kind of account', async () => {
      const { db, admin } = service;
      const bucket = await newObjectBucket(service);
      const bucketId = bucket.created.id;
      const [member, customer] = await Promise.all(
        ['member', 'customer'].map((role) => service.person({ role, organisation: admin.organisation })),
      );
      await bucket.put('template');
      const template = await db.selectFrom('assets').selectAll().executeTakeFirstOrThrow();
      const home = `customers/${customer.actor.userId}/`;
      for (const [{ actor }, top] of [
        [admin, ''],
        [admin, 'a/'],
        [member, ''],
        [customer, home],
      ])
        for (const folder of [`${top}x/`, `${top}y/`]) {
          const rows = Array.from({ length: 400 }, () => {
            const id = Bun.randomUUIDv7();
            return toColumns({ ...template, id, urlKey: id, name: id, folder, ownerId: actor.userId });
          });
          await db.insertInto('assets').values(rows).execute();
        }
      await sql`analyze`.execute(db);

      const app = { ...admin.actor, role: 'app', grant: { scopes: ['read'], bucketIds: [bucketId] } };
      const cases = [
        [admin.actor, 'assets_key', ''],
        [app, 'assets_key', ''],
        [member.actor, 'assets_owner_key', ''],
        [customer.actor, 'assets_(owner_)?key', home],
      ];
      for (const [actor, index, top] of cases) {
        const range = { from: top, after: { key: `${top}x/` }, before: `${top}z`, limit: 10 };
        const plan = await planFor((spy) => listObjects(spy, actor, bucketId, range));
        expect(plan).toMatch(
          new RegExp(
            isPostgres ? `using ${index} .*\\n.*Index Cond.*COALESCE.* > ` : `INDEX ${index} .*<expr>>`,
          ),
        );
        expect(plan).not.toMatch(/Sort|TEMP B-TREE/);
      }
      expect(await findObject(db, bucketId, 'template')).toMatchObject({ id: template.id });
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL] },
);
