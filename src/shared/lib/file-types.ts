// Names for media types that a person who is no developer can read.

const OFFICE = 'application/vnd.openxmlformats-officedocument';

/** The kinds of file that the settings pages offer, with the media types of each. */
export const FILE_KINDS: Record<string, string[]> = {
  Pictures: ['image/*'],
  Videos: ['video/*'],
  Audio: ['audio/*'],
  PDF: ['application/pdf'],
  Word: ['application/msword', `${OFFICE}.wordprocessingml.document`],
  Excel: ['application/vnd.ms-excel', `${OFFICE}.spreadsheetml.sheet`],
  PowerPoint: ['application/vnd.ms-powerpoint', `${OFFICE}.presentationml.presentation`],
  Text: ['text/*'],
  ZIP: ['application/zip'],
};

const OTHER_NAMES = new Map([
  ['text/plain', 'plain text'],
  ['application/octet-stream', 'of an unknown kind'],
]);

/** `image/*` gives "Pictures", and `image/svg+xml` gives "SVG". */
export function describeType(pattern: string): string {
  const [kind] = Object.entries(FILE_KINDS).find(([, types]) => types.includes(pattern)) ?? [];
  const [group = '', subtype = ''] = pattern.split('/');
  if (!kind && subtype === '*') return `any ${group} file`;
  return kind ?? OTHER_NAMES.get(pattern) ?? subtype.replace(/^(x-|vnd\.)|\+.*$/g, '').toUpperCase();
}

export function describeTypes(patterns: string[]): string {
  return [...new Set(patterns.map(describeType))].join(', ');
}
