// The shapes of the records that files belong to.
import type { Asset, AssetMetadata, Warning } from './types.ts';

export interface ProductImage {
  id: string;
  assetId: string;
  /** From 0, without gaps. The first is the cover. */
  sortOrder: number;
  alt: string;
  /** WebP within 1200 px. */
  url: string;
  width: number;
  height: number;
  variants: Asset['variants'];
  name: string;
  metadata: AssetMetadata;
  focalPoint: Asset['focalPoint'];
  warnings: Warning[];
}

export interface ProductFields {
  name: string;
  sku?: string | null;
  description?: string | null;
  published?: boolean;
}

export interface Product {
  id: string;
  name: string;
  sku: string | null;
  description: string;
  published: boolean;
  /** The public page, which answers while the product is published. */
  url: string;
  images: ProductImage[];
  createdAt: string;
  updatedAt: string;
}

export interface PhotoMatch {
  /** The name's place in the request. */
  index: number;
  filename: string;
  status: 'matched' | 'ambiguous' | 'unmatched';
  products: Pick<Product, 'id' | 'name' | 'sku'>[];
}

export type TagVisibility = 'public' | 'private' | 'never_public' | 'unchanged';

export interface TagRules {
  multiple: boolean;
  /** Such as `application/pdf` or `image/*`. Empty allows any. */
  types: string[];
  maxSize: number | null;
  visibility: TagVisibility;
}

export interface Tag extends TagRules {
  name: string;
  source: 'shipped' | 'changed' | 'added';
}

export interface Requirement {
  id: string;
  name: string;
  missing: boolean;
}

export interface PackageDocument {
  id: string;
  assetId: string;
  requirementId: string | null;
  asset: Asset;
}

export interface PackageSummary {
  id: string;
  name: string;
  requirements: Requirement[];
  /** Whether every requirement has a document. */
  complete: boolean;
  createdAt: string;
}

export interface DocumentPackage extends PackageSummary {
  documents: PackageDocument[];
  archives: Asset[];
}

export interface ImageChoice {
  assetId?: string;
  alt?: string;
}

export interface DocumentChoice {
  assetId: string;
  requirementId?: string | null;
}

export interface TaggedFiles {
  tag: string;
  items: Asset[];
}
