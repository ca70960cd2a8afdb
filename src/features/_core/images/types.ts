import type { AssetMetadata, Warning } from '../../../client/types.ts';

export interface Analysis {
  /** `image`: a WebP is published in the file's place. `none`: the file is served as it is. */
  rendition: 'image' | 'none';
  metadata: AssetMetadata;
  warnings: Warning[];
}

export interface Rendition {
  recipes: string[];
  width: number;
  height: number;
  bytes: Uint8Array;
}

export interface Decoded {
  analysis: Analysis;
  renditions: Rendition[];
}

export interface Source {
  path: string;
  mimeType: string;
}

export interface Header {
  /** Of one frame, upright. */
  width: number;
  height: number;
  frames: number;
  /** About how many bytes of memory decoding takes. */
  cost: number;
}

/** What a worker can be asked to do. */
export interface Operations {
  inspect(source: Source): Promise<Header>;
  normalise(source: Source): Promise<Decoded>;
}

export type WorkerRequest = {
  [Name in keyof Operations]: { name: Name; args: Parameters<Operations[Name]> };
}[keyof Operations];
export type WorkerReply = { ok: true; value: unknown } | { ok: false; message: string };
