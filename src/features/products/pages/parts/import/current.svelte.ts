// The import outlives its page, so that it goes on while the person looks at other pages.
// Only browser events change this state, so it stays empty during server rendering.
import { toast } from '../../../../../shared/ui/feedback.svelte.ts';
import { Preview } from './preview.svelte.ts';
import { ImportRun } from './run.svelte.ts';

export const photoImport: { preview?: Preview; run?: ImportRun } = $state({});

export function closeImport(): void {
  photoImport.preview?.cancel();
  photoImport.preview = undefined;
  photoImport.run = undefined;
}

export function previewFiles(files: File[]): void {
  if (photoImport.run?.status === 'running') {
    toast('Wait for this import to finish, or stop it.', 'error');
    return;
  }
  closeImport();
  photoImport.preview = new Preview();
  photoImport.preview.load(files);
}

export function startUpload(preview: Preview): void {
  photoImport.run = new ImportRun(preview);
  photoImport.run.start();
}
