import { defineConfig } from 'drizzle-kit';

const dialect = process.env.DIALECT === 'postgresql' ? 'postgresql' : 'sqlite';

export default defineConfig({
  dialect,
  casing: 'snake_case',
  schema: `./src/features/_core/database/schema/${dialect}.ts`,
  out: `./migrations/${dialect}`,
});
