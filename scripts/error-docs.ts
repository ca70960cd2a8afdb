// Writes the tables of docs/errors.md from the catalogue of error codes. With `--check`, it only compares.
import { join } from 'node:path';
import {
  API_ERRORS,
  type CatalogueEntry,
  CLIENT_ERRORS,
  STATUS_BY_KIND,
} from '../src/shared/api/error-codes.ts';

const MARKER = '<!-- `npm run format` writes the rest from src/shared/api/error-codes.ts. -->';

function apiRow([code, [kind, meaning, ...otherKinds]]: [string, CatalogueEntry]): string {
  return `| \`${code}\` | ${[kind, ...otherKinds].map((each) => STATUS_BY_KIND[each]).join(', ')} | ${meaning} |`;
}

const tables = `

## Codes

| \`code\` | Status | Meaning |
| --- | --- | --- |
${Object.entries<CatalogueEntry>(API_ERRORS).map(apiRow).join('\n')}

## Codes of the client

| \`code\` | Meaning |
| --- | --- |
${Object.entries(CLIENT_ERRORS)
  .map(([code, meaning]) => `| \`${code}\` | ${meaning} |`)
  .join('\n')}
`;

const file = Bun.file(join(import.meta.dir, '../docs/errors.md'));
const present = await file.text();
const wanted = present.slice(0, present.indexOf(MARKER)) + MARKER + tables;
if (wanted !== present && process.argv.includes('--check')) {
  console.error('docs/errors.md is out of date. Run "npm run format".');
  process.exitCode = 1;
} else if (wanted !== present) await file.write(wanted);
