// What a person has typed about a file and the server does not have yet. It lives outside the components and in
// the tab's storage, so that it outlasts the next file, closing the viewer, a failed save and a reload.
import type { Asset } from '../../../client/api.ts';
import { call } from '../api.ts';
import { describeError, toast } from '../feedback.svelte.ts';

export type DraftField = 'path' | 'title' | 'alt' | 'tags' | 'customMetadata';

interface Draft {
  id: string;
  fileName: string;
  field: DraftField;
  /** Custom metadata is kept as the text that was typed. */
  value: string | string[];
  error?: string;
}

const STORAGE_KEY = 'stowage.drafts';
const TYPING_PAUSE_MS = 600;
const FIELD_NAMES = {
  path: 'name',
  title: 'title',
  alt: 'alt text',
  tags: 'tags',
  customMetadata: 'custom metadata',
};
/** Half of a name, or of some JSON, must not be saved. */
const SAVED_WHEN_FINISHED: DraftField[] = ['path', 'customMetadata'];

function readStored(): Draft[] {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? '[]');
  } catch {
    return [];
  }
}

function toChanges({ field, value }: Draft): object {
  if (field !== 'customMetadata') return { [field]: value };
  try {
    return { customMetadata: JSON.parse(String(value).trim() || '{}') };
  } catch {
    throw new Error('The custom metadata is not valid JSON.');
  }
}

class Drafts {
  /** Told of each save. The viewer that opened last sets it, and it is still called after that has closed. */
  onsaved: (asset: Asset) => void = () => undefined;
  /** The file whose fields are on screen. A failure for any other file is reported in a toast. */
  visibleId: string | undefined;

  private all: Draft[] = $state.raw(readStored());
  private timer: ReturnType<typeof setTimeout> | undefined;
  private queue: Promise<void> = Promise.resolve();

  find(id: string, field: DraftField): Draft | undefined {
    return this.all.find((draft) => draft.id === id && draft.field === field);
  }

  list(id: string): Draft[] {
    return this.all.filter((draft) => draft.id === id);
  }

  /** Keeps a value, and saves it after a pause in typing. Some fields wait for `save`. */
  set(file: Pick<Asset, 'id' | 'name'>, field: DraftField, value: Draft['value']): void {
    this.replace(this.find(file.id, field), { id: file.id, fileName: file.name, field, value });
    clearTimeout(this.timer);
    if (!SAVED_WHEN_FINISHED.includes(field)) this.timer = setTimeout(() => this.save(), TYPING_PAUSE_MS);
  }

  discard(id: string, field: DraftField): void {
    this.replace(this.find(id, field));
  }

  /** Sends one field at a time, so that a refused value holds back no other. Failed ones wait for `retry`. */
  save(): Promise<void> {
    clearTimeout(this.timer);
    const waiting = this.all.filter(({ error }) => !error);
    this.queue = this.queue.then(async () => {
      for (const draft of waiting) if (this.all.includes(draft)) await this.send(draft);
    });
    return this.queue;
  }

  retry(id: string): Promise<void> {
    for (const draft of this.list(id)) if (draft.error) this.replace(draft, { ...draft, error: undefined });
    return this.save();
  }

  private async send(draft: Draft): Promise<void> {
    const { id, field, fileName } = draft;
    try {
      this.onsaved(await call<Asset>('PATCH', `/api/assets/${id}`, toChanges(draft)));
      this.replace(draft);
    } catch (cause) {
      if (!this.all.includes(draft)) return;
      const error = describeError(cause);
      this.replace(draft, { ...draft, error });
      if (this.visibleId === id) return;
      toast(
        `Could not save the ${FIELD_NAMES[field]} of "${fileName}". ${error} Open the file to try again.`,
        'error',
      );
    }
  }

  private replace(old: Draft | undefined, next?: Draft): void {
    this.all = [...this.all.filter((draft) => draft !== old), ...(next ? [next] : [])];
    if (this.all.length > 0) addEventListener('beforeunload', this.warnBeforeLeaving);
    else removeEventListener('beforeunload', this.warnBeforeLeaving);
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(this.all));
    } catch {
      // Where storage is turned off or full, drafts last as long as the page.
    }
  }

  private readonly warnBeforeLeaving = (event: Event): void => {
    this.save();
    event.preventDefault();
  };
}

export const drafts: Drafts = new Drafts();
