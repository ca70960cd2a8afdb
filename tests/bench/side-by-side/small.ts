import { join } from 'node:path';
import { download } from '../../support/client.ts';
import { sample } from '../../support/needs.ts';
import { startFileServer, startPeer } from '../peers/index.ts';
import { unique } from '../photos.ts';
import { inTurns, printComparison } from '../turns.ts';
import { fetchAgainAndAgain, postAgainAndAgain, tusAgainAndAgain } from '../wrk.ts';

const SMALL = 50_000;

export async function thumbnails({ person }) {
  await using nginx = await startFileServer();
  const photo = await sample('photos/iphone-12mp.jpg');
  const [open, signed] = await Promise.all(
    [true, false].map(
      async (isPublic) => (await person.upload('a.jpg', unique(photo), { isPublic })).variants.sm.url,
    ),
  );
  const path = join(nginx.folder, 'a.webp');
  const kB = Math.round((await Bun.write(path, await download(open))) / 1000);
  const [ours, oursSigned, theirs] = await inTurns(
    ...[open, signed, `${nginx.url}/a.webp`].map(
      (url) => async () => (await fetchAgainAndAgain(url, path, { clients: 64, seconds: 5 })).rate,
    ),
  );
  printComparison(`Requests a second for a public thumbnail of ${kB} kB`, 'nginx', [ours, theirs], {
    atLeast: 0.7,
  });
  printComparison('The same by a signed URL', 'nginx', [oursSigned, theirs], { atLeast: 0.7 });
}

export function smallUploadsTo({ url, person }, load) {
  const accepted = `body:find('"size":${SMALL},', 1, true)`;
  return postAgainAndAgain(
    `${url}/api/uploads?filename=scan-ID.bin`,
    { size: SMALL, headers: person.headers, accepted },
    load,
  );
}

export async function small(service) {
  const load = { clients: 32, seconds: 5 };
  await using onBun = await startPeer('tus');
  await using onNode = await startPeer('tus', 'node');
  // Creation with upload, which is tus at its quickest: one request for each file.
  const upload = {
    size: SMALL,
    headers: {
      'Tus-Resumable': '1.0.0',
      'Upload-Length': SMALL,
      'Content-Type': 'application/offset+octet-stream',
    },
    accepted: `(headers["Upload-Offset"] or headers["upload-offset"]) == "${SMALL}"`,
  };
  const inOne = (peer) => async () => (await postAgainAndAgain(`${peer.url}/files`, upload, load)).rate;
  const peers = {
    'on Node, create then send': () => tusAgainAndAgain(`${onNode.url}/files`, SMALL, load),
    'on Node, in one request': inOne(onNode),
    'on Bun, in one request': inOne(onBun),
  };
  const [ours, ...theirs] = await inTurns(
    async () => (await smallUploadsTo(service, load)).rate,
    ...Object.values(peers),
  );
  for (const [at, how] of Object.keys(peers).entries())
    printComparison('50 kB uploads a second, 32 at a time', `\`@tus/server\` ${how}`, [ours, theirs[at]], {
      atLeast: 1,
    });
}
