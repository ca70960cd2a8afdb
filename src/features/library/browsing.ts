import type { Page } from '../../shared/api/page.ts';
import { fold } from '../../shared/lib/text.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRecord, listRecords, servedSize } from '../assets/index.ts';
import type { AssetQuery } from '../assets/schemas.ts';
import type { AssetSummary } from './schemas.ts';

export const MAX_SUMMARIES = 1000;
const RECORDS_PER_QUERY = 200;
const MAX_SUGGESTIONS = 30;

function summarise(record: AssetRecord): AssetSummary {
  const { id, folder, name, mimeType, tags } = record;
  return { id, folder, name, mimeType, tags, ...servedSize(record) };
}

/** What a page needs to lay out, select and tag thousands of files without loading each in full. */
export class Browsing {
  constructor(private readonly core: Pick<Core, 'database'>) {}

  async listSummaries(actor: Actor, query: AssetQuery): Promise<Page<AssetSummary>> {
    const wanted = query.limit ?? MAX_SUMMARIES;
    const items: AssetSummary[] = [];
    let { cursor } = query;
    do {
      await yieldIfBusy();
      const limit = Math.min(RECORDS_PER_QUERY, wanted - items.length);
      const page = await listRecords(this.core.database, actor, { ...query, limit, cursor });
      items.push(...page.items.map(summarise));
      cursor = page.nextCursor ?? undefined;
    } while (cursor && items.length < wanted);
    return { items, nextCursor: cursor ?? null };
  }

  /** Suggests tags that contain `q`, the most used first. They come from the newest files that match `q`. */
  async suggestTags(actor: Actor, { bucket, q = '' }: Pick<AssetQuery, 'bucket' | 'q'>): Promise<string[]> {
    const { items } = await this.listSummaries(actor, { bucket, q });
    const spellings = Map.groupBy(
      items.flatMap(({ tags }) => tags),
      (tag) => tag,
    );
    const typed = fold(q.trim());
    const seen = new Set<string>();
    const suggestions: string[] = [];
    for (const [tag] of [...spellings].sort(([, a], [, b]) => b.length - a.length)) {
      await yieldIfBusy();
      const folded = fold(tag);
      if (folded.includes(typed) && !seen.has(folded)) suggestions.push(tag);
      seen.add(folded);
      if (suggestions.length === MAX_SUGGESTIONS) break;
    }
    return suggestions;
  }
}
