import { startPeer } from '../peers/index.ts';
import { inTurns, printComparison } from '../turns.ts';
import { postAgainAndAgain, tusAgainAndAgain } from '../wrk.ts';

const SMALL = 50_000;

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
