// Writes the next migration for both databases: `npm run migrations -- NAME`.
const name = process.argv[2];
if (!name) throw new Error('Name the migration: npm run migrations -- add_something');

for (const dialect of ['sqlite', 'postgresql']) {
  const { success } = Bun.spawnSync(
    [process.execPath, '--bun', 'run', 'drizzle-kit', 'generate', '--name', name],
    {
      env: { ...process.env, DIALECT: dialect },
      stdio: ['inherit', 'inherit', 'inherit'],
    },
  );
  if (!success) process.exit(1);
}
