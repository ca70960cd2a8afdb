import type { Sharp } from 'sharp';
import type { Credits } from '../plan.ts';

function xmpList(property: string, kind: 'Seq' | 'Alt', text: string | undefined): string {
  const language = kind === 'Alt' ? ' xml:lang="x-default"' : '';
  return text
    ? `<dc:${property}><rdf:${kind}><rdf:li${language}>${Bun.escapeHTML(text)}</rdf:li></rdf:${kind}></dc:${property}>`
    : '';
}

/** Writes the creator and the copyright notice as XMP and EXIF. Nothing else of the original's metadata is kept. */
export function withCredits(image: Sharp, credits: Credits | undefined): Sharp {
  if (!credits) return image;
  const { creator, copyright } = credits;
  const xmp = [
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">',
    '<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/">',
    xmpList('creator', 'Seq', creator),
    xmpList('rights', 'Alt', copyright),
    '</rdf:Description></rdf:RDF></x:xmpmeta>',
  ];
  return image
    .withExif({ IFD0: { ...(creator && { Artist: creator }), ...(copyright && { Copyright: copyright }) } })
    .withXmp(xmp.join(''));
}
