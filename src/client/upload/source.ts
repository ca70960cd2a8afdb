import { hasMethod, isBytes, isNativeBlob, readBytes, typeName } from '../content.ts';
import { StowageError } from '../errors.ts';
import { ChunkReader } from './chunk-reader.ts';
import { withExtension } from './extensions.ts';
import { alreadyRead, openStream } from './streams.ts';

/** Bytes, at once or as a stream. A Node stream is an `AsyncIterable`. Strings in a stream are sent as UTF-8. */
export type FileContent =
  | Blob
  | ArrayBuffer
  | ArrayBufferView
  | ReadableStream
  | AsyncIterable<Uint8Array | ArrayBuffer | string>
  | Response;

/** What `upload` takes. A string must be an http or https URL, which the service fetches. */
export type UploadSource = FileContent | URL | string;

/** Facts about content that does not state them itself. */
export interface SourceOptions {
  /** By default, the name of the `File`, the stream's path or the response. */
  filename?: string;
  /** Gives a nameless file its extension. The service still detects the stored type from the bytes. */
  contentType?: string;
  /** A stream's length in bytes, for `onProgress`. A stream of any other length fails. */
  size?: number;
}

/** `isNamed` is false if `filename` was made up. `size` is unset if it is unknown. */
export type Content = { filename: string; isNamed: boolean; size?: number } & (
  | { blob: Blob }
  | { reader: ChunkReader }
);
export type Source = Content | { url: string; filename?: string; size?: undefined };

interface Labels {
  name?: string;
  type?: string;
  size?: number;
}

function invalidFile(message: string): StowageError {
  return new StowageError(0, 'invalid_file', message);
}

function explainUnsupported(value: unknown): string {
  if (typeof value === 'string' || typeName(value) === 'URL')
    return 'text that is no http or https URL. For text, pass new Blob([text]). For a file on disk, pass createReadStream(path). For a data: or blob: URL, pass await fetch(url)';
  if (hasMethod(value, 'then')) return 'a promise. Await it first';
  if (hasMethod(value, 'pipe'))
    return 'a stream that cannot be iterated. Pass stream.pipe(new PassThrough())';
  return `a value of type ${typeName(value)}`;
}

function decodeName(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

/** Reads the headers of a fetch `Response`, or of Node's `IncomingMessage`. */
function readLabels(header: (name: string) => string | null | undefined, url = ''): Labels {
  const disposition = header('content-disposition') ?? '';
  const extended = /filename\*=utf-8'[^']*'([^;\s]+)/i.exec(disposition)?.[1];
  const [, quoted, bare] = /filename=(?:"((?:\\.|[^"\\])*)"|([^;]+))/i.exec(disposition) ?? [];
  const inUrl = /^https?:/.test(url) ? new URL(url).pathname.split('/').at(-1) : '';
  const type = header('content-type') ?? undefined;
  const name = extended ? decodeName(extended) : (quoted?.replace(/\\(.)/g, '$1') ?? bare?.trim());
  // The length of a compressed response is not that of its content.
  const size = header('content-encoding') ? undefined : Number(header('content-length')) || undefined;
  return { name: name || (inUrl && withExtension(decodeName(inUrl), type)), type, size };
}

function labelStream(stream: object): Labels {
  const { path, headers } = stream as { path?: unknown; headers?: Record<string, string> };
  if (headers) return readLabels((name) => headers[name]);
  // Only a file stream counts, because frameworks give requests a `path` too.
  return path && 'bytesRead' in stream ? { name: String(path).split(/[/\\]/).at(-1) } : {};
}

function readResponse(response: Response): [content: unknown, labels: Labels] {
  if (!response.ok)
    throw invalidFile(`The response has the status ${response.status}, so its body is not the file.`);
  if (response.bodyUsed) throw alreadyRead();
  // Bun derives the type from a Blob body only until that body is accessed.
  const labels = readLabels((name) => response.headers.get(name), response.url);
  return [response.body ?? new Blob([]), labels];
}

function isResponse(value: unknown): value is Response {
  return value instanceof Response || typeName(value) === 'Response';
}

function toHttpUrl(value: unknown): string | undefined {
  const text = typeof value === 'string' || value instanceof URL ? String(value) : '';
  return /^https?:\/\//i.test(text) ? text : undefined;
}

/** Checks what a caller asks to upload, without reading from it. */
export function openSource(file: unknown, options: SourceOptions = {}): Source {
  const url = toHttpUrl(file);
  return url ? { url, filename: options.filename || undefined } : openContent(file, options);
}

/** Like `openSource`, for a route that cannot fetch a URL. */
export function openContent(file: unknown, options: SourceOptions = {}): Content {
  if (toHttpUrl(file)) throw invalidFile('This method takes no URL. Pass await fetch(url).');
  const [value, responseLabels] = isResponse(file) ? readResponse(file) : [file];
  const chooseName = ({ name, type }: Labels): Pick<Content, 'filename' | 'isNamed'> => ({
    filename: options.filename || name || withExtension('file', options.contentType || type),
    isNamed: Boolean(options.filename || name),
  });
  if (isNativeBlob(value) || isBytes(value)) {
    const blob = isNativeBlob(value) ? value : new Blob([readBytes(value)]);
    if (options.size !== undefined && options.size !== blob.size)
      throw invalidFile(`"size" is ${options.size} bytes, but the file has ${blob.size}.`);
    const labels = responseLabels ?? { name: (blob as File).name, type: blob.type };
    return { blob, size: blob.size, ...chooseName(labels) };
  }
  const stream = openStream(value);
  if (!stream)
    throw invalidFile(
      `An upload takes a File, a Blob, bytes, a stream, a Response or a URL, but got ${explainUnsupported(file)}.`,
    );
  const labels = responseLabels ?? labelStream(value as object);
  return {
    reader: new ChunkReader(stream, options.size),
    size: options.size ?? labels.size,
    ...chooseName(labels),
  };
}
