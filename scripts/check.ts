// Every static check. Runs them all, and fails if any did.
const checks: string[][] = [
  ['biome', 'ci', '--error-on-warnings', '--colors=off'],
  ['tsc'],
  ['svelte-check', '--fail-on-warnings', '--workspace', 'src', '--tsconfig', '../tsconfig.json'],
  ['scripts/boundaries.ts'],
  ['scripts/error-docs.ts', '--check'],
];

for (const check of checks) {
  console.log(`$ ${check.join(' ')}`);
  const { success } = Bun.spawnSync([process.execPath, '--bun', 'run', ...check], {
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  if (!success) process.exitCode = 1;
}
