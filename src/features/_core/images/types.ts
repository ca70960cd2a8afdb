import type { Overlay, Region, RenderPlan, Subject } from './plan.ts';
import type { Size } from './recipes.ts';
import type { AssetMetadata, Warning } from './schemas.ts';

/** Raise this when decoding gives better results. `images rebuild` then makes every file's pictures again. */
export const ANALYSIS_VERSION = 2;

export interface Analysis {
  /** The `ANALYSIS_VERSION` of the release that decoded the file. The first release recorded none. */
  version?: number;
  /**
   * `image`: a WebP is published in the file's place. `preview`: the file is served as it is, and
   * has WebP pictures besides. `none`: it has none.
   */
  rendition: 'image' | 'preview' | 'none';
  /** The most pixels that a transform can draw on: the upright original, or the largest preview. */
  size?: Size;
  /** From IPTC or XMP. They become the title and tags of an upload that gives none. */
  title?: string;
  keywords?: string[];
  /** A PDF's text, for search. */
  text?: string;
  metadata: AssetMetadata;
  warnings: Warning[];
}

export interface Rendition extends Size {
  recipes: string[];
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

/** The size is that of one frame, upright. */
export interface Header extends Size {
  frames: number;
  /** About how many bytes of memory decoding takes. */
  cost: number;
}

/** What a worker can be asked to do. */
export interface Operations {
  inspect(source: Source): Promise<Header>;
  normalise(source: Source): Promise<Decoded>;
  /** Normalises a picture that is within the limits and needs at most `memory`. Of any other, it returns the header. */
  normaliseWithin(source: Source, memory: number): Promise<Decoded | Header>;
  transform(source: Source, plan: RenderPlan, overlay?: Overlay): Promise<Uint8Array>;
  sanitise(source: Source): Promise<Uint8Array>;
  findSubject(source: Source, scaled: Size, region: Region, tolerance: number): Promise<Subject>;
  summariseResult(source: Source, plan: RenderPlan): Promise<AssetMetadata>;
}

export type WorkerRequest = {
  [Name in keyof Operations]: { name: Name; args: Parameters<Operations[Name]>; threads: number };
}[keyof Operations];
export type WorkerReply = ({ ok: true; value: unknown } | { ok: false; message: string }) & {
  residentBytes: number;
};
