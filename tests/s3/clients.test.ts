// Debian's S3 clients, unchanged, against the S3 API.
import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { sha256Hex } from '../../src/features/_core/ids.ts';
import { DEBIAN_AWS, DEBIAN_PYTHON, DEBIAN_RUBY } from '../support/needs.ts';
import { clientEnvironment, newS3Bucket, useS3Api } from '../support/s3-api.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

/** Above the 8 MiB from which the AWS CLI uploads in parts. */
const LARGE = randomBytes(9 * 2 ** 20);
const FILES = {
  'large.bin': LARGE,
  empty: '',
  'build.sh': 'echo built',
  '.hidden/..dots..': 'dots',
  ' spaces / at the ends ': 'spaces',
  'a+b&c=d?e#f%20;<g>\'".txt': 'signs',
  'back\\slash': 'backslash',
  'caf\u00e9': 'composed',
  'cafe\u0301': 'decomposed',
  '写真/😀.txt': 'emoji',
};

async function newTree() {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(FILES)) await Bun.write(join(folder, name), content);
  return folder;
}

/** The hash of each file in a folder, by its path. */
function hashTree(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map(({ parentPath, name }) => `${parentPath}/${name}`);
  return Object.fromEntries(paths.map((path) => [relative(folder, path), sha256Hex(readFileSync(path))]));
}

onStacks(
  'real S3 clients',
  (stack) => {
    const service = useS3Api(stack, { BLOCKED_EXTENSIONS: 'none' });

    /** Runs a client with an empty home, so that it finds no other keys or settings. It must succeed. */
    async function run(command, settings) {
      const env = { HOME: scratchFolder(), LC_ALL: 'C.UTF-8', ...clientEnvironment(service.s3), ...settings };
      const child = Bun.spawn(command, { env: { PATH: process.env.PATH, ...env }, stderr: 'pipe' });
      const [out, err, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
      expect(code, out + err).toBe(0);
      return { out, err };
    }
    const runScript = async (interpreter, script) =>
      JSON.parse((await run([interpreter, join(import.meta.dir, 'clients', script)])).out);
    const listObjects = async (Bucket, Prefix) =>
      (await service.s3.sdk.listObjectsV2({ Bucket, Prefix })).Contents ?? [];

    test('the AWS CLI syncs a tree up and down, and then sends only what changed', async () => {
      const [bucket, source, target] = [await newS3Bucket(service.s3), await newTree(), scratchFolder()];
      const sync = (...args) =>
        run([DEBIAN_AWS, '--endpoint-url', service.s3.endpoint, 's3', 'sync', '--no-progress', ...args]);
      // An object's time has whole seconds, so a file from the same second would seem newer.
      await run(['find', source, '-exec', 'touch', '-d', '2020-01-01', '{}', '+']);
      await sync(source, `s3://${bucket}`, '--acl', 'bucket-owner-full-control');
      expect((await listObjects(bucket, 'large'))[0].ETag).toEndWith('-2"');
      await sync(`s3://${bucket}`, target);
      expect(Object.keys(hashTree(target)).sort()).toEqual(Object.keys(FILES).sort());
      expect(hashTree(target)).toEqual(hashTree(source));
      rmSync(join(source, 'empty'));
      expect((await sync(source, `s3://${bucket}`, '--delete')).out.trim()).toBe(
        `delete: s3://${bucket}/empty`,
      );
    });

    test('boto3 transfers, presigns with its default Signature V2, and empties a bucket by versions', async () => {
      expect(await runScript(DEBIAN_PYTHON, 'with_boto3.py')).toEqual({
        empty: ['', { blank: '' }],
        multipart: [true, '-2"'],
        urls: {
          isV2: true,
          put: 200,
          get: ['by URL', 'text/x-note', 'inline; filename="a b"'],
          otherType: 403,
          expired: 403,
        },
        forms: { isV2: true, posted: 204, fieldsAsFiles: 204, tooLarge: 400, stored: ['by form', 'again'] },
        headers: {
          unknownExpect: '200',
          emptyExpect: '200',
          emptyMd5: '400 InvalidDigest',
          negativeLength: '400',
          v2: '200',
          v2EmptyDate: '403 AccessDenied',
          v2OldDate: '403 RequestTimeTooSkewed',
          accent: '200',
          place: 'Café',
        },
        controlPrefix: ['\x01 control'],
        plainPrefix: 'a b+\n',
        keys: [
          'a folder/é +&=?#%.txt',
          'empty',
          'forms/one.txt',
          'forms/two.txt',
          'headers',
          'large',
          'large copy',
        ],
      });
    });

    test('Active Storage uploads, streams, links, takes a direct upload and deletes', async () => {
      expect(await runScript(DEBIAN_RUBY, 'with_active_storage.rb')).toEqual({
        download: ['a note', 'not'],
        damagedExists: false,
        streamed: true,
        link: ['a note', `attachment; filename="resume.txt"; filename*=UTF-8''r%C3%A9sum%C3%A9.txt`],
        direct: ['400', '200'],
      });
      expect(await listObjects('default', 'rails/')).toMatchObject([{ Key: 'rails/direct', Size: 6 }]);
    });

    test('rclone syncs, checks every hash, and moves on the server', async () => {
      const [source, target] = [await newTree(), scratchFolder()];
      const { endpoint, accessKey, secret } = service.s3;
      const remote = {
        RCLONE_CONFIG_STOWAGE_TYPE: 's3',
        RCLONE_CONFIG_STOWAGE_PROVIDER: 'Other',
        RCLONE_CONFIG_STOWAGE_ENDPOINT: endpoint,
        RCLONE_CONFIG_STOWAGE_ACCESS_KEY_ID: accessKey,
        RCLONE_CONFIG_STOWAGE_SECRET_ACCESS_KEY: secret,
      };
      // Without the first flag, rclone takes the two spellings of "é" for one file. A retry would hide a failure.
      const flags = [
        '--no-unicode-normalization',
        '--retries=1',
        '--low-level-retries=1',
        '--s3-upload-cutoff=5M',
      ];
      const rclone = (...args) => run(['rclone', ...args, ...flags], remote);
      await rclone('sync', source, 'stowage:from-rclone/first');
      const { err } = await rclone('check', source, 'stowage:from-rclone/first');
      expect(err).toContain(`${Object.keys(FILES).length} matching files`);
      expect(err).not.toContain('could not be checked');
      await rclone('move', 'stowage:from-rclone/first', 'stowage:from-rclone/second');
      expect(await listObjects('from-rclone', 'first')).toEqual([]);
      await rclone('sync', 'stowage:from-rclone/second', target);
      expect(hashTree(target)).toEqual(hashTree(source));
    });

    test('restic backs up, checks all its data, and restores', async () => {
      const [source, target] = [await newTree(), scratchFolder()];
      const repository = {
        RESTIC_REPOSITORY: `s3:${service.s3.endpoint}/from-restic`,
        RESTIC_PASSWORD: 'a password for this test',
      };
      const restic = (...args) => run(['restic', '--no-cache', ...args], repository);
      await restic('init');
      await restic('backup', source);
      expect((await restic('check', '--read-data')).out).toContain('no errors were found');
      await restic('restore', 'latest', '--target', target);
      expect(hashTree(join(target, source))).toEqual(hashTree(source));
      expect(await listObjects('from-restic', 'locks/')).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['s3Clients'] },
);
