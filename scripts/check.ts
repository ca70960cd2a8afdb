// Every static check. Runs them all, and fails if any did.
const checks: string[][] = [
  ['biome', 'ci', '--error-on-warnings', '--colors=off'],
  // Both use the native compiler, since the routes' types take the JavaScript one minutes.
  ['node_modules/@typescript/native/bin/tsc'],
  ['svelte-check', '--tsgo', '--fail-on-warnings', '--tsconfig', 'tsconfig.json'],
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
