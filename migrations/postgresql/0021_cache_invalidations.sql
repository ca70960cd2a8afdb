-- Each process caches what file URLs resolve to, and reads this table to learn what has changed.
CREATE TABLE cache_invalidations (
  transaction_id bigint NOT NULL DEFAULT txid_current(),
  id uuid NOT NULL,
  created_at timestamptz NOT NULL DEFAULT clock_timestamp()
);
--> statement-breakpoint
CREATE INDEX cache_invalidations_transaction ON cache_invalidations (transaction_id);
--> statement-breakpoint
-- A table without a primary key needs this, or its rows cannot be deleted under logical replication.
ALTER TABLE cache_invalidations REPLICA IDENTITY FULL;
--> statement-breakpoint
-- The argument names the column that holds the id.
CREATE FUNCTION invalidate_cache() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE changed uuid;
BEGIN
  IF TG_OP = 'INSERT' THEN changed := NEW.organisation_id;
  ELSIF TG_ARGV[0] = 'id' THEN changed := OLD.id;
  ELSIF TG_ARGV[0] = 'asset_id' THEN changed := OLD.asset_id;
  ELSIF TG_ARGV[0] = 'source_id' THEN changed := OLD.source_id;
  ELSIF TG_ARGV[0] = 'blob_id' THEN changed := OLD.blob_id;
  ELSE changed := OLD.organisation_id;
  END IF;
  INSERT INTO cache_invalidations (id) VALUES (changed);
  RETURN NULL;
END $$;
--> statement-breakpoint
-- Every column but the download count and its time.
CREATE TRIGGER assets_invalidate AFTER DELETE OR UPDATE OF
  "id", "organisation_id", "owner_id", "bucket_id", "folder", "name", "numbered_from", "number", "object_key",
  "original_name", "mime_type", "charset", "is_public", "is_public_by_use", "is_for_record", "focal_point",
  "edit", "former_address", "is_read_only", "expires_at", "is_locked", "trashed_at", "title", "alt", "tags",
  "custom", "sort_name", "search_terms", "version", "size", "blob_id", "url_key", "created_at", "updated_at"
ON assets
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('id');
--> statement-breakpoint
CREATE TRIGGER asset_versions_invalidate AFTER DELETE OR UPDATE ON asset_versions
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('asset_id');
--> statement-breakpoint
CREATE TRIGGER blobs_invalidate AFTER DELETE OR UPDATE OF
  organisation_id, sha256, size, analysis, verdict, finding
ON blobs
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('id');
--> statement-breakpoint
CREATE TRIGGER variants_invalidate AFTER DELETE OR UPDATE ON variants
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('source_id');
--> statement-breakpoint
CREATE TRIGGER blob_locations_invalidate AFTER DELETE OR UPDATE OF
  store, key, state, blob_id, damage, key_id
ON blob_locations
FOR EACH ROW WHEN (OLD.blob_id IS NOT NULL) EXECUTE FUNCTION invalidate_cache('blob_id');
--> statement-breakpoint
CREATE TRIGGER buckets_invalidate AFTER DELETE OR UPDATE ON buckets
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('organisation_id');
--> statement-breakpoint
CREATE TRIGGER presets_invalidate AFTER INSERT OR DELETE OR UPDATE ON presets
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('organisation_id');
--> statement-breakpoint
CREATE TRIGGER organisations_invalidate AFTER DELETE OR UPDATE ON organisations
FOR EACH ROW EXECUTE FUNCTION invalidate_cache('id');
