import type { Core } from '../../_core/index.ts';
import type { Delivery } from '../../delivery/index.ts';
import type { Uploads } from '../../uploads/index.ts';
import { SharedFiles } from './files.ts';
import { SharedGallery } from './gallery.ts';
import { VisitorUploads } from './uploads.ts';
import { Visits } from './visits.ts';

/** What serves the people who open a share link. */
export interface VisitorServices {
  visits: Visits;
  gallery: SharedGallery;
  files: SharedFiles;
  uploads: VisitorUploads;
}

export function createVisitorServices(
  core: Pick<Core, 'database' | 'ledger' | 'scanner' | 'secret'>,
  delivery: Delivery,
  uploads: Uploads,
): VisitorServices {
  return {
    visits: new Visits(core),
    gallery: new SharedGallery(core),
    files: new SharedFiles(core, delivery),
    uploads: new VisitorUploads(uploads),
  };
}
