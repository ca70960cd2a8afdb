import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openSystemDecoder } from '../../src/features/_core/images/system-decoder.ts';
import { LeftOut } from './left-out.ts';
import { canMountImages } from './mounts.ts';

const apt = (packages) => `sudo apt-get install --no-install-recommends ${packages}`;

export function postgresBin() {
  const debian = existsSync('/usr/lib/postgresql')
    ? [...new Bun.Glob('*/bin/initdb').scanSync('/usr/lib/postgresql')]
    : [];
  const initdb = debian.length > 0 ? join('/usr/lib/postgresql', debian.sort().at(-1)) : Bun.which('initdb');
  return initdb ? join(initdb, '..') : undefined;
}

export const chromiumPath =
  process.env.CHROMIUM_PATH ||
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => Bun.which(name)).find(Boolean);

/** Debian keeps servers in a folder that only root has on its PATH. */
export const findProgram = (name) => Bun.which(name, { PATH: `${process.env.PATH}:/usr/sbin` });

/** By their full paths, since other versions often come first on the PATH. */
export const DEBIAN_PYTHON = '/usr/bin/python3';
export const DEBIAN_AWS = '/usr/bin/aws';
export const DEBIAN_RUBY = '/usr/bin/ruby';
const S3_CLIENTS = 'awscli rclone restic python3-boto3 python3-requests ruby-activestorage ruby-aws-sdk-s3';

/** The first release. What it stored, and programs written for it, must work with the current code. */
export const RELEASED_COMMIT = '88ba6f81bb8e633a797923cf3782acf87c995dd5';

const hasCommit = (commit) =>
  Bun.which('git') && Bun.spawnSync(['git', 'cat-file', '-e', commit], { cwd: import.meta.dir }).success;

/** What some suites need. `tests/run.ts` starts the servers, and reports whatever is missing. */
export const NEEDS = {
  postgres: { has: () => process.env.TEST_POSTGRES_URL, suites: 'PostgreSQL suites', fix: apt('postgresql') },
  s3: {
    has: () => process.env.TEST_S3_ENDPOINT,
    suites: 'S3 suites',
    fix: apt('radosgw ceph-mon ceph-osd curl'),
  },
  browser: {
    has: () => chromiumPath,
    suites: 'browser suites',
    fix: `${apt('chromium')}, or set CHROMIUM_PATH`,
  },
  clamd: { has: () => findProgram('clamd'), suites: 'virus scanner suites', fix: apt('clamav-daemon') },
  cluster: {
    has: () => findProgram('nginx') && findProgram('pgbouncer'),
    suites: 'suite of two nodes',
    fix: apt('nginx-light pgbouncer'),
  },
  s3Clients: {
    has: () => S3_CLIENTS.split(' ').every((name) => existsSync(`/var/lib/dpkg/info/${name}.md5sums`)),
    suites: 'tests with real S3 clients',
    fix: apt(S3_CLIENTS),
  },
  systemd: {
    has: () => Bun.which('systemd-analyze'),
    suites: 'test of the systemd unit',
    fix: apt('systemd'),
  },
  unzip: { has: () => Bun.which('unzip'), suites: 'archive tests', fix: apt('unzip') },
  ffmpeg: { has: () => Bun.which('ffmpeg'), suites: 'video tests', fix: apt('ffmpeg') },
  libde265: { has: openSystemDecoder, suites: "tests of the system's HEIC decoder", fix: apt('libde265-0') },
  history: {
    has: () => hasCommit(RELEASED_COMMIT),
    suites: 'upgrade suites, which build the first release from git history',
    fix: 'work in a git clone, and run "git fetch --unshallow" if it is shallow',
  },
  samples: {
    has: () => process.env.SAMPLES_DIR,
    suites: 'real-photo suites',
    fix: 'set SAMPLES_DIR to the folder of sample files',
    isOptional: true,
  },
  mounts: {
    has: canMountImages,
    suites: 'power cut tests',
    fix: 'run as root, with e2fsprogs, on a Linux machine that allows loop mounts',
    isOptional: true,
  },
};

/** If the run leaves this need out by design, returns what would include it. Its absence is then no skip. */
export function isLeftOut(name) {
  if (['postgres', 's3', 'cluster', 's3Clients'].includes(name) && process.env.TEST_ALL_STACKS !== '1')
    return 'run "npm test -- --all"';
  return NEEDS[name].isOptional && !NEEDS[name].has() ? NEEDS[name].fix : undefined;
}

/** Truthy if any of the needs is missing or left out. Pass it to `test.skipIf` or `describe.skipIf`. */
export function lacks(...names) {
  const leftOut = names.find(isLeftOut);
  return leftOut ? new LeftOut(leftOut) : names.some((name) => !NEEDS[name].has());
}

export const sample = (path) => Bun.file(join(process.env.SAMPLES_DIR, path)).bytes();
