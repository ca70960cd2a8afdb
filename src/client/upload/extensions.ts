const OFFICE = 'application/vnd.openxmlformats-officedocument';
const OPEN_DOCUMENT = 'application/vnd.oasis.opendocument';

/** The types whose extension is not simply their subtype. A full table would be larger than the whole client. */
const EXTENSIONS = new Map(
  Object.entries({
    'application/gzip': 'gz',
    'application/javascript': 'js',
    'application/msword': 'doc',
    'application/ogg': 'ogg',
    'application/postscript': 'ps',
    'application/vnd.ms-excel': 'xls',
    'application/vnd.ms-powerpoint': 'ppt',
    'application/x-7z-compressed': '7z',
    'application/x-bzip2': 'bz2',
    'application/x-gzip': 'gz',
    'application/x-ndjson': 'ndjson',
    'application/x-tar': 'tar',
    'application/x-yaml': 'yaml',
    'application/x-zip-compressed': 'zip',
    [`${OFFICE}.presentationml.presentation`]: 'pptx',
    [`${OFFICE}.spreadsheetml.sheet`]: 'xlsx',
    [`${OFFICE}.wordprocessingml.document`]: 'docx',
    [`${OPEN_DOCUMENT}.presentation`]: 'odp',
    [`${OPEN_DOCUMENT}.spreadsheet`]: 'ods',
    [`${OPEN_DOCUMENT}.text`]: 'odt',
    'audio/mp4': 'm4a',
    'audio/mpeg': 'mp3',
    'audio/wave': 'wav',
    'image/jpeg': 'jpg',
    'image/vnd.adobe.photoshop': 'psd',
    'image/vnd.microsoft.icon': 'ico',
    'image/x-icon': 'ico',
    'model/gltf-binary': 'glb',
    'message/rfc822': 'eml',
    'text/calendar': 'ics',
    'text/javascript': 'js',
    'text/markdown': 'md',
    'text/plain': 'txt',
    'text/tab-separated-values': 'tsv',
    'text/vcard': 'vcf',
    'video/3gpp': '3gp',
    'video/mp2t': 'ts',
    'video/ogg': 'ogv',
    'video/quicktime': 'mov',
    'video/x-matroska': 'mkv',
    'video/x-msvideo': 'avi',
  }),
);

/** Such as `png` in `image/png`, `svg` in `image/svg+xml` and `wav` in `audio/x-wav`. */
const SHORT_SUBTYPE = /^(?:(?:audio|font|image|video)\/x-|\w+\/)([a-z0-9]{3,5})(?:\+\w+)?$/;

/** Gives a name that has no extension the one of its media type, if that is known. */
export function withExtension(name: string, contentType = ''): string {
  if (/.\.[a-z0-9]+$/i.test(name)) return name;
  const type = contentType.replace(/;.*/s, '').trim().toLowerCase();
  const extension = EXTENSIONS.get(type) ?? SHORT_SUBTYPE.exec(type)?.[1] ?? /\+(json|xml)$/.exec(type)?.[1];
  return extension ? `${name}.${extension}` : name;
}
