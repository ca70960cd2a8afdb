import { toQueryString } from '../../../../client/connection.ts';
import type { Page } from '../../../../shared/api/page.ts';
import { call } from '../../../../shared/ui/api.ts';

const TYPING_MS = 150;

/** The tags in use that contain `typed`. Create it while a component starts. */
export class TagSuggestions {
  typed = $state('');
  items: string[] = $state.raw([]);

  constructor(bucket: string) {
    $effect(() => {
      const path = `/api/assets/tags${toQueryString({ bucket, q: this.typed.slice(0, 100) })}`;
      const request = new AbortController();
      const load = (): Promise<unknown> =>
        call<Page<string>>('GET', path, undefined, request.signal).then(
          ({ items }) => (this.items = items),
          // A tag can be typed without suggestions.
          () => {},
        );
      const timer = setTimeout(load, this.typed ? TYPING_MS : 0);
      return () => {
        clearTimeout(timer);
        request.abort();
      };
    });
  }
}
