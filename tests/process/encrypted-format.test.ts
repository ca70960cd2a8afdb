import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { cli } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const KEY = Buffer.alloc(32, 9).toString('base64');
const manual = await Bun.file('docs/encrypted-format.md').text();
const codeBlock = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(manual)[1];
const service = useService(SQLITE_LOCAL, { ENCRYPTION_KEY: KEY });

test("the manual's query and decrypter recover files from a store and from a backup", async () => {
  const script = join(scratchFolder(), 'decrypt.mjs');
  await Bun.write(script, codeBlock('js'));
  const { decryptObject, decryptBackupFile } = await import(script);
  const files = new Map([0, 1, 65_536, 65_537, 196_608].map((size) => [`${size}.bin`, randomBytes(size)]));
  for (const [name, bytes] of files) await service.admin.upload(name, bytes);
  const backup = scratchFolder();
  expect((await cli(service.env, ['backup', backup])).code).toBe(0);

  const { rows } = await sql.raw(codeBlock('sql')).execute(service.db);
  expect(rows.map(({ name }) => name).sort()).toEqual([...files.keys()].sort());
  for (const { name, sha256, key, keyId, wrappedKey } of rows) {
    const stored = readFileSync(join(service.env.LOCAL_STORAGE_PATH, 'blobs', key));
    expect(decryptObject(KEY, keyId, wrappedKey, stored)).toEqual(files.get(name));
    const backedUp = readFileSync(join(backup, 'blobs', sha256.slice(0, 3), `${sha256}.enc`));
    expect(decryptBackupFile(KEY, backedUp)).toEqual(files.get(name));
    if (stored.length > 65_552)
      expect(() => decryptObject(KEY, keyId, wrappedKey, stored.subarray(0, 65_552))).toThrow();
  }
});
