import { KiB } from '../../../shared/lib/bytes.ts';
import { free, retain } from '../../_core/memory/index.ts';
import { detectBinaryType } from './binary.ts';
import { detectTextType, readAsText } from './text.ts';

export interface FileType {
  mimeType: string;
  /** Set only when it is certain. A legacy code page is left for the reader to choose. */
  charset: string | null;
}

const HEAD_SIZE = 64 * KiB;

/** Detects a file's type from its bytes while they are streamed. */
export class TypeDetector {
  private readonly head: Uint8Array[] = [];
  private headSize = 0;
  private readonly retained: Uint8Array[] = [];
  /** Dropped at the first byte that is not UTF-8, which a binary file reaches at once. */
  private utf8: TextDecoder | undefined = new TextDecoder('utf-8', { fatal: true });

  see(chunk: Uint8Array): void {
    if (this.headSize < HEAD_SIZE) {
      if (retain(chunk)) this.retained.push(chunk);
      const piece = Buffer.from(
        chunk.buffer,
        chunk.byteOffset,
        Math.min(chunk.length, HEAD_SIZE - this.headSize),
      );
      this.head.push(piece);
      this.headSize += piece.length;
      if (piece.includes(0)) this.utf8 = undefined;
    }
    this.checkUtf8(chunk);
  }

  /** Call it once, after the last use of the chunks. Freeing them lets the next small upload reuse their memory. */
  finish(extension: string): Promise<FileType> {
    return this.detect(extension).finally(() => this.retained.splice(0).forEach(free));
  }

  private async detect(extension: string): Promise<FileType> {
    this.checkUtf8(undefined);
    const [only, second] = this.head;
    const head = only && !second ? only : Buffer.concat(this.head);
    // Text comes first: by magic numbers alone, a list that starts with "BMW" or "GIFT" is an image.
    const asText = readAsText(head);
    if (!asText) return { mimeType: await detectBinaryType(head, extension), charset: null };
    const mimeType = detectTextType(asText.text, extension);
    if (head.length === 0 && mimeType === 'text/plain' && extension !== 'txt')
      return { mimeType: 'application/octet-stream', charset: null };
    return {
      mimeType,
      charset: mimeType === 'application/pdf' ? null : (asText.wide ?? (this.utf8 ? 'utf-8' : null)),
    };
  }

  private checkUtf8(chunk: Uint8Array | undefined): void {
    try {
      this.utf8?.decode(chunk, { stream: chunk !== undefined });
    } catch {
      this.utf8 = undefined;
    }
  }
}
