// What `stowage doctor` and the running service agree on, to find out what a proxy does to requests.
import { createSigner, type Signer } from '../../_core/signing/signer.ts';

/** The app's path lies under that of uploads, so that a proxy's rules for uploads apply to it. */
export const PROBE_PATHS = { app: '/api/uploads/doctor-probe', s3: '/_stowage-doctor-probe' } as const;

export type Port = keyof typeof PROBE_PATHS;

/**
 * The first segment after the probe's path.
 * - `echo` reads the whole body, and describes the request.
 * - `first-bytes` responds as soon as the body begins.
 * - `slow` sends a short response over several seconds.
 * - `range` honours `Range: bytes=0-1`.
 */
export type ProbeAction = 'echo' | 'first-bytes' | 'slow' | 'range';

/** Holds the method that arrived, since a response to HEAD has no body. */
export const METHOD_HEADER = 'x-probe-method';
/** How long doctor waits for bytes that a proxy may be holding back. */
export const PATIENCE_MS = 3000;
/** The size of the parts that the client and most S3 tools send. */
export const PART_SIZE = 8 * 1024 * 1024;

export const REQUEST_HEADERS: Record<Port, Record<string, string>> = {
  app: {
    authorization: 'Bearer doctor-probe',
    'if-none-match': '"probe"',
    'tus-resumable': '1.0.0',
    'upload-length': '1',
    'upload-metadata': 'filename cHJvYmU=',
    'upload-offset': '0',
    'x-http-method-override': 'GET',
  },
  s3: {
    authorization: 'AWS4-HMAC-SHA256 doctor-probe',
    'if-none-match': '"probe"',
    'x-amz-content-sha256': 'UNSIGNED-PAYLOAD',
    // nginx drops a header with an underscore by default, and the signature covers it.
    'x-amz-meta-with_underscore': 'probe',
  },
};

export const RESPONSE_HEADERS: Record<Port, Record<string, string>> = {
  app: { 'tus-resumable': '1.0.0', 'upload-offset': '0', 'asset-id': 'probe' },
  s3: { etag: '"probe"', 'x-amz-meta-probe': 'probe' },
};

/** A request as the service saw it. */
export interface Echo {
  /** Shows that the response comes from the installation whose secret signed the request. */
  proof: string;
  port: Port;
  path: string;
  host: string;
  forwardedHost: string;
  forwardedProto: string;
  forwardedFor: string;
  clientAddress: string;
  /** The names of the `REQUEST_HEADERS` that did not arrive unchanged. Their values could be a proxy's secrets. */
  lostHeaders: string[];
  bodySize: number;
  /** The settings that the service is running with. */
  appUrl: string;
  trustedProxies: number;
}

export function createProbeSigner(secret: string, databaseId: string): Signer {
  return createSigner(secret, `doctor ${databaseId}`);
}
