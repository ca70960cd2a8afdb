import { connect } from 'node:net';
import type { ClamdAddress } from '../config/index.ts';
import type { Verdict } from '../database/schema/blobs.ts';
import { AppError, errorMessage } from '../errors.ts';
import type { ByteSource } from '../storage/index.ts';

export interface Finding {
  verdict: Verdict;
  /** The signature's name, or why the file could not be scanned. Null if it is clean. */
  finding: string | null;
}

const CLEAN = 'stream: OK';
const PAST_LIMITS: Finding = { verdict: 'unscannable', finding: "It is past the scanner's limits" };
const SILENT = 'no answer in time';
const CONNECT_MS = 5000;
/** A little more than clamd's own MaxScanTime. */
const SILENCE_MS = 130_000;

function unavailable(reason: string): AppError {
  return new AppError(
    'scanner_unavailable',
    'The file has not been scanned for viruses yet, and the scanner does not answer.',
    {
      cause: new Error(reason),
    },
  );
}

/** A file is clean only if clamd replies exactly "stream: OK". */
function readReply(reply: string): Finding {
  if (reply === CLEAN) return { verdict: 'clean', finding: null };
  const signature = /^stream: (.+) FOUND$/.exec(reply)?.[1];
  if (reply.includes('size limit exceeded') || signature?.startsWith('Heuristics.Limits.Exceeded'))
    return PAST_LIMITS;
  if (signature) return { verdict: 'infected', finding: signature };
  throw unavailable(reply);
}

/** Sends bytes by clamd's INSTREAM command. */
async function stream(
  address: ClamdAddress,
  bytes: ByteSource,
): Promise<{ reply?: string; failure: string }> {
  const socket = connect(address);
  let received = '';
  let failure = 'the connection closed';
  let isOver = false;
  const connecting = setTimeout(() => socket.destroy(new Error('no connection')), CONNECT_MS);
  // clamd replies early and closes the connection when a stream is too long for it.
  const over = new Promise<void>((resolve) => {
    socket
      .setTimeout(SILENCE_MS, () => socket.destroy(new Error(SILENT)))
      .on('connect', () => clearTimeout(connecting))
      .on('data', (data) => {
        received += data.toString();
        if (received.includes('\0')) socket.destroy();
      })
      .on('error', (error) => {
        failure = errorMessage(error);
      })
      .on('close', () => {
        isOver = true;
        resolve();
      });
  });
  const send = (data: Uint8Array | string): Promise<void> =>
    new Promise((resolve) => {
      const done = (): void => {
        socket.off('close', done);
        resolve();
      };
      socket.once('close', done).write(data, done);
    });
  try {
    await send('zINSTREAM\0');
    for await (const chunk of bytes) {
      if (isOver) break;
      const length = Buffer.alloc(4);
      length.writeUInt32BE(chunk.length);
      // A length of zero would end the stream.
      if (chunk.length > 0) await send(Buffer.concat([length, chunk]));
    }
    if (!isOver) await send(Buffer.alloc(4));
    await over;
  } finally {
    clearTimeout(connecting);
    socket.destroy();
  }
  return { reply: received.includes('\0') ? received.slice(0, received.indexOf('\0')) : undefined, failure };
}

export async function scanWithClamd(address: ClamdAddress, read: () => ByteSource): Promise<Finding> {
  const first = await stream(address, read());
  if (first.reply !== undefined) return readReply(first.reply);
  // When clamd closes the connection on a stream that is too long, its reply can be lost. If clamd is healthy
  // and this happens twice, the file is treated as exceeding its limits.
  const isHealthy = async (): Promise<boolean> => (await stream(address, [])).reply === CLEAN;
  if (first.failure === SILENT || !(await isHealthy())) throw unavailable(first.failure);
  const { reply, failure } = await stream(address, read());
  if (reply === undefined && !(await isHealthy())) throw unavailable(failure);
  return reply === undefined ? PAST_LIMITS : readReply(reply);
}
