import { parse as parseDisposition } from 'content-disposition';
import { extension, lookup } from 'mime-types';
import { cleanName, fileExtension, splitName } from '../../shared/lib/names.ts';
import { decodeName } from '../_core/input/file-names.ts';

/** The endings of programs that serve files, which say nothing about the file. */
const SCRIPT_EXTENSION = /^(php|aspx?|ashx|jsp|cgi)$/;

function nameInHeader(disposition: string | undefined): string | undefined {
  if (!disposition) return undefined;
  try {
    // A header's bytes arrive as Latin-1 characters, though servers often mean UTF-8.
    const name = parseDisposition(disposition).parameters.filename;
    return name && !/[\u0100-\uffff]/.test(name) ? decodeName(Buffer.from(name, 'latin1')) : name;
  } catch {
    return undefined;
  }
}

function nameInPath(url: URL): string {
  const segment = url.pathname.split('/').findLast(Boolean) ?? '';
  const bytes = segment.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return decodeName(Buffer.from(bytes, 'latin1'));
}

/** Names a fetched file by its Content-Disposition or its URL. A name without an extension gets its type's. */
export function remoteFileName(url: URL, disposition: string | undefined, contentType = ''): string {
  const name = cleanName(nameInHeader(disposition) || nameInPath(url));
  const ending = fileExtension(name);
  const byType = contentType.startsWith('application/octet-stream') ? false : extension(contentType);
  if (!byType) return name;
  if (SCRIPT_EXTENSION.test(ending)) return `${splitName(name)[0]}.${byType}`;
  return ending && (lookup(ending) || /^[a-z]/.test(ending)) ? name : `${name}.${byType}`;
}
