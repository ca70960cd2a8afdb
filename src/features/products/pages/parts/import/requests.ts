import { call } from '../../../../../shared/ui/api.ts';
import type { PhotoMatch, ProductOriginal } from '../../../schemas.ts';

export async function matchNames(filenames: string[]): Promise<PhotoMatch[]> {
  return (await call<{ items: PhotoMatch[] }>('POST', '/api/products/match', { filenames })).items;
}

export async function fetchOriginals(ids: string[]): Promise<ProductOriginal[]> {
  return (await call<{ items: ProductOriginal[] }>('POST', '/api/products/originals', { ids })).items;
}

export function inBatches<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}
