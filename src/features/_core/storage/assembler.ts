// The optional parts of a driver that make an object out of bytes which are in the store already.
import type { ByteSource } from './byte-source.ts';

/** Bytes of a stored object. `isWhole` says that they are all of it. */
export interface ObjectPiece {
  key: string;
  start: number;
  size: number;
  isWhole: boolean;
}

export interface Copier {
  /** Whether the driver's limits allow it to make an object out of these pieces. */
  accepts(pieces: ObjectPiece[]): boolean;
  /** Makes a new object, which is durable when this returns. A later `put` to a piece's key does not change it. */
  copy(key: string, pieces: ObjectPiece[]): Promise<void>;
}

/** An object under construction. */
export interface Draft {
  key: string;
  handle: string;
}

/** Numbers start at 1. `start` is the part's position if every lower number has a part. */
export interface DraftPart {
  number: number;
  start: number;
  size: number;
}

export interface PartReceipt {
  number: number;
  receipt: string;
}

/** The operations of a store that lets clients write the parts of a draft themselves. */
export interface DirectParts {
  presignPart(draft: Draft, number: number, grant: { size: number; seconds: number }): Promise<string>;
  /** Returns the parts in order, or null if the draft has been joined or deleted. */
  listParts(draft: Draft): Promise<(PartReceipt & { size: number })[] | null>;
}

/** Deleting a draft's key removes its parts. A call on a draft that is gone throws `objectMissing`. */
export interface Assembler {
  /** The limits for the size of every part but the last. */
  readonly minPartSize: number;
  readonly maxPartSize: number;
  /** Returns the new draft's handle. */
  start(key: string): Promise<string>;
  /** `body` must have exactly the part's size. The part is durable when this returns its receipt. */
  putPart(draft: Draft, part: DraftPart, body: ByteSource): Promise<string>;
  /**
   * Makes the object out of these parts, which must be all that were put. A driver without this call
   * writes each part in place: the object can be read at any time, and a later write still changes it.
   */
  join?(draft: Draft, parts: PartReceipt[]): Promise<void>;
  readonly direct?: DirectParts;
}
