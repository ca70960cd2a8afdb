import type {
  ImageFetchProgress,
  SheetExportOptions,
  SheetExportSummary,
  SheetImport,
  SheetImportOptions,
} from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { sendContent } from '../upload/send-content.ts';
import { type FileContent, openContent } from '../upload/source.ts';

/** Imports and exports products as CSV, TSV or XLSX. */
export class Sheets {
  constructor(private readonly api: Connection) {}

  /** Creates and updates products by SKU. Image URLs are fetched afterwards: see `progress`. */
  async import(
    file: FileContent,
    { signal, ...options }: SheetImportOptions & { signal?: AbortSignal } = {},
  ): Promise<SheetImport> {
    const path = `/api/products/import${toQueryString(options)}`;
    return sendContent(this.api, openContent(file), { method: 'POST', path, signal });
  }

  /** How far an import's images have come, with a page of its failures. */
  progress(importId: string, page: { limit?: number; cursor?: string } = {}): Promise<ImageFetchProgress> {
    return this.api.call(
      'GET',
      `/api/products/imports/${encodeURIComponent(importId)}${toQueryString(page)}`,
    );
  }

  async export(options: SheetExportOptions = {}): Promise<Blob> {
    const path = `/api/products/export${toQueryString(options)}`;
    return (await this.api.download({ method: 'GET', path })).blob();
  }

  /** Counts the products, and the drafts among them, whose image URLs are not public. */
  summary(): Promise<SheetExportSummary> {
    return this.api.call('GET', '/api/products/export/summary');
  }
}
