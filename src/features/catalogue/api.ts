import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import {
  bytes,
  declaredLength,
  readMediaType,
  respond,
  routes,
  streamResponse,
} from '../_core/http/index.ts';
import { pageQuery } from '../_core/input/schema-types.ts';
import { contentHeaders } from '../delivery/index.ts';
import { shopStaff } from '../products/index.ts';
import { fileBodies, filenameQuery } from '../uploads/index.ts';
import type { SheetExports } from './export.ts';
import type { ImageFetches } from './fetches.ts';
import type { SheetImports } from './import.ts';
import { readFormSheet } from './request.ts';
import {
  ImageFetchProgress,
  SheetExportOptions,
  SheetExportSummary,
  SheetImport,
  SheetImportOptions,
} from './schemas.ts';

interface CatalogueServices {
  sheetImports: SheetImports;
  sheetExports: SheetExports;
  imageFetches: ImageFetches;
}

export function catalogueRoutes(
  auth: Auth,
  { sheetImports, sheetExports, imageFetches }: CatalogueServices,
): AnyElysia {
  return routes(auth, 'Products')
    .post(
      '/api/products/import',
      async ({ actor, query, request }) => {
        if (readMediaType(request) === 'multipart/form-data') {
          const { file, options } = await readFormSheet(request, query);
          return sheetImports.import(actor, file, options);
        }
        return sheetImports.import(
          actor,
          { body: request.body ?? [], size: declaredLength(request) },
          () => query,
        );
      },
      {
        summary: 'Import products from a CSV, TSV or XLSX sheet',
        access: shopStaff('read', 'write'),
        query: t.Object({ ...filenameQuery, ...SheetImportOptions.properties }),
        rawBody: fileBodies(SheetImportOptions.properties),
        response: { 200: SheetImport },
      },
    )
    .get(
      '/api/products/imports/:id',
      ({ actor, params, query }) => imageFetches.progress(actor, params.id, query),
      {
        summary: "Get the progress and the failures of an import's image fetching",
        access: shopStaff('read'),
        query: t.Object(pageQuery),
        response: { 200: ImageFetchProgress },
      },
    )
    .get(
      '/api/products/export',
      async ({ actor, query }) => {
        const { name, mimeType, chunks, drafts } = await sheetExports.export(actor, query);
        const charset = mimeType === 'text/csv' ? 'utf-8' : null;
        const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
        const headers = {
          ...contentHeaders({ name, mimeType, charset }, true),
          'stowage-drafts': String(drafts),
        };
        return streamResponse(chunks, size, { headers });
      },
      {
        summary: 'Export products and their image URLs as a sheet',
        access: shopStaff('read'),
        query: SheetExportOptions,
        response: {
          200: respond('The sheet, as CSV or XLSX.', bytes('*/*'), {
            'Stowage-Drafts': 'How many of its products are drafts, whose image URLs do not work yet.',
          }),
        },
      },
    )
    .get(
      '/api/products/export/summary',
      async ({ actor }) => {
        const { products, drafts } = await sheetExports.summarise(actor);
        return { products, drafts };
      },
      {
        summary: 'Count the products and the drafts that an export would hold',
        access: shopStaff('read'),
        response: { 200: SheetExportSummary },
      },
    );
}
