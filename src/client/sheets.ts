import type {
  ImageFetchProgress,
  SheetExportOptions,
  SheetExportSummary,
  SheetImport,
  SheetImportOptions,
} from './api.ts';
import { type Connection, toQueryString } from './connection.ts';
import { toBlob } from './content.ts';

/** Imports and exports products as CSV, TSV or XLSX. */
export class Sheets {
  constructor(private readonly api: Connection) {}

  /** Creates and updates products by SKU. Image URLs are fetched afterwards: see `progress`. */
  async import(
    file: Blob | Uint8Array | ArrayBuffer,
    { signal, ...options }: SheetImportOptions & { signal?: AbortSignal } = {},
  ): Promise<SheetImport> {
    const { text } = await this.api.send({
      method: 'POST',
      path: `/api/products/import${toQueryString(options)}`,
      headers: { 'content-type': 'application/octet-stream' },
      body: toBlob(file),
      signal,
    });
    return JSON.parse(text);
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
    return (await this.api.send({ method: 'GET', path, wantsBlob: true })).blob as Blob;
  }

  /** Counts the products, and the drafts among them, whose image URLs are not public. */
  summary(): Promise<SheetExportSummary> {
    return this.api.call('GET', '/api/products/export/summary');
  }
}
