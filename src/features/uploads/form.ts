import { finished } from 'node:stream/promises';
import { Busboy, type BusboyFileStream, type BusboyInstance } from '@fastify/busboy';
import { KiB, MiB } from '../../shared/lib/bytes.ts';
import { AppError, type AppErrorCode, errorMessage } from '../_core/errors.ts';
import { sentName } from './form-name.ts';

export interface Form {
  filename: string;
  /** The file's bytes. It ends only once the whole form has been read and found valid. */
  body: AsyncIterable<Uint8Array>;
  /** Complete when `body` has ended. */
  fields: Map<string, string>;
  /** Every value of a field that was sent several times. `fields` has only the last. */
  getAll(name: string): string[];
}

export interface FormOptions {
  /** Reads the form as S3 does: any part before the file is a field, and what follows the file is ignored. */
  endsAtFile?: boolean;
}

const FILE_FIELD = 'file';
const LIMITS = { fields: 100, fieldSize: 64 * KiB, parts: 200 };
/** How many bytes a form may hold besides its file. */
export const FORM_OVERHEAD = 1 * MiB;

function malformed(code: AppErrorCode, message: string): AppError {
  return new AppError(code, message, { kind: 'malformed' });
}

function brokenForm(error: unknown): AppError {
  return error instanceof AppError
    ? error
    : malformed('malformed_form', `The multipart form is broken: ${errorMessage(error)}.`);
}

/** Feeds the parser only when its reader wants more, so nothing piles up between the two. */
class FormReader {
  readonly fields = new Map<string, string>();
  readonly entries: [name: string, value: string][] = [];
  filename: string | undefined;
  private readonly parser: BusboyInstance;
  private readonly chunks: Uint8Array[] = [];
  /** What was read before the file began. */
  private readonly opening: Uint8Array[] = [];
  /** The names of further fields that hold a file. */
  private readonly extraFileFields: string[] = [];
  private failure: AppError | undefined;
  private fed: Uint8Array | undefined;
  private otherBytes = 0;
  private ended = false;

  constructor(
    contentType: string,
    private readonly source: ReadableStreamDefaultReader<Uint8Array>,
    private readonly options: FormOptions,
  ) {
    this.parser = new Busboy({
      headers: { 'content-type': contentType },
      preservePath: true,
      limits: LIMITS,
      isPartAFile: (field, _, filename) =>
        this.isFileField(field) || (filename !== undefined && (!options.endsAtFile || this.isPastFields())),
    });
    const tooMuch = (): void => this.fail(this.overLimit());
    this.parser
      .on('file', (field, stream, filename) => this.onFile(field, stream, filename))
      .on('field', (name, value, _, truncated) => {
        if (truncated) tooMuch();
        else if (!this.isPastFields()) {
          this.fields.set(name, value);
          this.entries.push([name, value]);
        }
      })
      .on('fieldsLimit', tooMuch)
      .on('partsLimit', tooMuch)
      .on('error', (error) => this.fail(error));
  }

  async untilFile(): Promise<string> {
    while (this.filename === undefined && !this.ended) await this.feed();
    if (this.filename !== undefined) return this.filename;
    const hint = this.extraFileFields.length > 0 ? ` (it has one in "${this.extraFileFields[0]}")` : '';
    throw malformed('file_missing', `The form has no file in the field "${FILE_FIELD}"${hint}.`);
  }

  async *body(): AsyncGenerator<Uint8Array> {
    let size = 0;
    while (this.chunks.length > 0 || !this.ended) {
      for (const chunk of this.chunks.splice(0)) {
        size += chunk.length;
        yield chunk;
      }
      if (!this.ended) await this.feed();
    }
    // What a browser sends for a file input that was left empty.
    if (size === 0 && this.filename === '')
      throw malformed('file_missing', `No file was chosen for the field "${FILE_FIELD}".`);
    if (this.extraFileFields.length > 0)
      throw malformed(
        'too_many_files',
        `Send one file for each request: the form has another in "${this.extraFileFields[0]}".`,
      );
  }

  private isFileField(field = ''): boolean {
    return (this.options.endsAtFile ? field.toLowerCase() : field) === FILE_FIELD;
  }

  private isPastFields(): boolean {
    return Boolean(this.options.endsAtFile) && this.filename !== undefined;
  }

  private async feed(): Promise<void> {
    const { done, value } = await this.source.read();
    if (done) {
      this.ended = true;
      await finished(this.parser.end()).catch((error) => this.fail(error));
    } else {
      // The parser has emitted all earlier bytes of the file by now, so what remains is not part of the file.
      if (this.otherBytes > FORM_OVERHEAD) throw this.overLimit();
      this.otherBytes += value.length;
      if (this.filename === undefined) this.opening.push(value);
      this.fed = value;
      await new Promise((resolve) => this.parser.write(value, resolve));
    }
    if (this.failure) throw this.failure;
  }

  private onFile(field: string, stream: BusboyFileStream, filename: string | undefined): void {
    stream.on('error', (error) => this.fail(error));
    if (!this.isFileField(field) || this.filename !== undefined) {
      if (filename !== '' && !this.isPastFields()) this.extraFileFields.push(field);
      stream.resume();
      return;
    }
    const pieces = this.opening.splice(0);
    const [only] = pieces.length === 1 ? pieces : [];
    const opening = only ? Buffer.from(only.buffer, only.byteOffset, only.length) : Buffer.concat(pieces);
    this.filename = sentName(filename ?? '', opening);
    stream.on('data', (chunk: Uint8Array) => {
      this.otherBytes -= chunk.length;
      // Prefer the request's own chunk if it holds the same bytes, because only that one can be freed early.
      const { fed } = this;
      this.chunks.push(chunk.buffer === fed?.buffer && chunk.length === fed.length ? fed : chunk);
    });
  }

  private overLimit(): AppError {
    const { fields, fieldSize } = LIMITS;
    const limit = `${fields} fields of ${fieldSize / KiB} KiB each, ${FORM_OVERHEAD / MiB} MiB in all`;
    return new AppError(
      'form_too_large',
      `Besides one file in the field "${FILE_FIELD}", a form can hold ${limit}.`,
    );
  }

  private fail(error: unknown): void {
    this.failure ??= brokenForm(error);
  }
}

/** Reads a multipart form up to the start of its file. */
export async function readForm(request: Request, options: FormOptions = {}): Promise<Form> {
  if (!request.body || request.headers.get('content-length') === '0') {
    throw malformed('file_missing', `The form is empty. Send the file in the field "${FILE_FIELD}".`);
  }
  let reader: FormReader;
  try {
    reader = new FormReader(request.headers.get('content-type') ?? '', request.body.getReader(), options);
  } catch (error) {
    throw brokenForm(error);
  }
  return {
    filename: await reader.untilFile(),
    body: reader.body(),
    fields: reader.fields,
    getAll: (wanted) => reader.entries.filter(([name]) => name === wanted).map(([, value]) => value),
  };
}
