import type { FileEntry } from '@zip.js/zip.js';
import { SAXParser } from 'sax';
import { KiB, MiB } from '../../../shared/lib/bytes.ts';
import { AppError } from '../../_core/errors.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { invalidSheet, MAX_ROW_LENGTH, MAX_UNPACKED_BYTES, sheetTooLarge } from './limits.ts';

export interface XmlHandlers {
  /** Names come without their namespace prefix. */
  open(name: string, attributes: Record<string, string>): void;
  /** `text` is what the element holds after its last child. */
  close?(name: string, text: string): void;
}

const MAX_ENTRIES = 20_000;
const MAX_DEPTH = 64;
const SLICE_BYTES = 16 * KiB;
const DAMAGED = 'This file is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.';

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function createParser({ open, close }: XmlHandlers): SAXParser {
  const parser = new SAXParser(true, {});
  let text = '';
  let depth = 0;
  parser.onerror = (error) => {
    throw invalidSheet(DAMAGED, error);
  };
  parser.onopentag = ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw invalidSheet(DAMAGED);
    text = '';
    open(localName(name), attributes as Record<string, string>);
  };
  parser.ontext = (more) => {
    text += more;
    if (text.length > MAX_ROW_LENGTH) throw sheetTooLarge(`${MAX_ROW_LENGTH / KiB} KiB in a cell`);
  };
  parser.oncdata = parser.ontext;
  parser.onclosetag = (name) => {
    depth--;
    close?.(localName(name), text);
    text = '';
  };
  return parser;
}

/** The ZIP archive of an XLSX file, whose XML parts are parsed as they unpack. */
export class XlsxPackage {
  private unpacked = 0;

  private constructor(private readonly entries: Map<string, FileEntry>) {}

  static async open(bytes: Buffer): Promise<XlsxPackage> {
    const { Uint8ArrayReader, ZipReader } = await import('@zip.js/zip.js');
    const view = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    const reader = new ZipReader(new Uint8ArrayReader(view), { useWebWorkers: false, checkSignature: true });
    const entries = new Map<string, FileEntry>();
    let count = 0;
    try {
      for await (const entry of reader.getEntriesGenerator()) {
        await yieldIfBusy();
        if (++count > MAX_ENTRIES) throw sheetTooLarge(`${MAX_ENTRIES} parts in its XLSX file`);
        if (!entry.directory) entries.set(entry.filename.replaceAll('\\', '/').toLowerCase(), entry);
      }
    } catch (error) {
      throw error instanceof AppError ? error : invalidSheet(DAMAGED, error);
    }
    return new XlsxPackage(entries);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Refuses parts whose declared sizes are past the limit, before any of them is unpacked. */
  checkSizes(paths: string[]): void {
    const sizes = paths.map((path) => this.entries.get(path.toLowerCase())?.uncompressedSize ?? 0);
    this.checkTotal(sizes.reduce((sum, size) => sum + size, this.unpacked));
  }

  async read(path: string, handlers: XmlHandlers): Promise<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw invalidSheet(DAMAGED);
    this.checkSizes([path]);
    const parser = createParser(handlers);
    const decoder = new TextDecoder();
    const declaredEnd = this.unpacked + entry.uncompressedSize;
    let failure: unknown;
    const parse = async (chunk: Uint8Array): Promise<void> => {
      this.unpacked += chunk.length;
      if (this.unpacked > declaredEnd) throw invalidSheet(DAMAGED);
      for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
        await yieldIfBusy();
        parser.write(decoder.decode(chunk.subarray(start, start + SLICE_BYTES), { stream: true }));
      }
    };
    const write = (chunk: Uint8Array): Promise<void> =>
      parse(chunk).catch((error) => {
        failure = error;
        throw error;
      });
    await entry.getData(new WritableStream({ write })).catch((error) => {
      throw failure ?? invalidSheet(DAMAGED, error);
    });
    parser.close();
  }

  private checkTotal(size: number): void {
    if (size > MAX_UNPACKED_BYTES) throw sheetTooLarge(`${MAX_UNPACKED_BYTES / MiB} MiB once it is unpacked`);
  }
}
