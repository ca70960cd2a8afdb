import { mapWithPauses } from '../_core/jobs/pacing.ts';
import type { DocumentPackage } from './schemas.ts';

/**
 * A package's documents can make several megabytes of JSON, so they are serialised with pauses. The result
 * is a `Response`, but is typed as its body, which is what Elysia checks against the route's schema.
 */
export async function packageResponse({ documents, ...rest }: DocumentPackage): Promise<DocumentPackage> {
  const items = await mapWithPauses(documents, (document, index) =>
    Buffer.from((index > 0 ? ',' : '') + JSON.stringify(document)),
  );
  const opening = Buffer.from(`${JSON.stringify(rest).slice(0, -1)},"documents":[`);
  return new Response(Buffer.concat([opening, ...items, Buffer.from(']}')]), {
    headers: { 'content-type': 'application/json;charset=utf-8' },
  }) as unknown as DocumentPackage;
}
