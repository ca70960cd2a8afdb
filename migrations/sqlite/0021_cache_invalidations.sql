-- Each process caches what file URLs resolve to, and reads this table to learn what has changed.
-- A migration that rebuilds one of the tables below must create its triggers again.
CREATE TABLE cache_invalidations (position integer PRIMARY KEY, id text NOT NULL);
--> statement-breakpoint
CREATE TRIGGER cache_invalidations_limit AFTER INSERT ON cache_invalidations WHEN new.position % 1000 = 0 BEGIN
  DELETE FROM cache_invalidations WHERE position <= new.position - 50000;
END;
--> statement-breakpoint
-- Every column but the download count and its time.
CREATE TRIGGER assets_invalidate_update AFTER UPDATE OF
  "id", "organisation_id", "owner_id", "bucket_id", "folder", "name", "numbered_from", "number", "object_key",
  "original_name", "mime_type", "charset", "is_public", "is_public_by_use", "is_for_record", "focal_point",
  "edit", "former_address", "is_read_only", "expires_at", "is_locked", "trashed_at", "title", "alt", "tags",
  "custom", "sort_name", "search_terms", "version", "size", "blob_id", "url_key", "created_at", "updated_at"
ON assets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.id);
END;
--> statement-breakpoint
CREATE TRIGGER assets_invalidate_delete AFTER DELETE ON assets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.id);
END;
--> statement-breakpoint
CREATE TRIGGER asset_versions_invalidate_update AFTER UPDATE ON asset_versions BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.asset_id);
END;
--> statement-breakpoint
CREATE TRIGGER asset_versions_invalidate_delete AFTER DELETE ON asset_versions BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.asset_id);
END;
--> statement-breakpoint
CREATE TRIGGER blobs_invalidate_update AFTER UPDATE OF
  organisation_id, sha256, size, analysis, verdict, finding
ON blobs BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.id);
END;
--> statement-breakpoint
CREATE TRIGGER blobs_invalidate_delete AFTER DELETE ON blobs BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.id);
END;
--> statement-breakpoint
CREATE TRIGGER variants_invalidate_update AFTER UPDATE ON variants BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.source_id);
END;
--> statement-breakpoint
CREATE TRIGGER variants_invalidate_delete AFTER DELETE ON variants BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.source_id);
END;
--> statement-breakpoint
CREATE TRIGGER blob_locations_invalidate_update AFTER UPDATE OF
  store, key, state, blob_id, damage, key_id
ON blob_locations WHEN old.blob_id IS NOT NULL BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.blob_id);
END;
--> statement-breakpoint
CREATE TRIGGER blob_locations_invalidate_delete AFTER DELETE ON blob_locations WHEN old.blob_id IS NOT NULL BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.blob_id);
END;
--> statement-breakpoint
CREATE TRIGGER buckets_invalidate_update AFTER UPDATE ON buckets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.organisation_id);
END;
--> statement-breakpoint
CREATE TRIGGER buckets_invalidate_delete AFTER DELETE ON buckets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.organisation_id);
END;
--> statement-breakpoint
CREATE TRIGGER presets_invalidate_update AFTER UPDATE ON presets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.organisation_id);
END;
--> statement-breakpoint
CREATE TRIGGER presets_invalidate_delete AFTER DELETE ON presets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.organisation_id);
END;
--> statement-breakpoint
CREATE TRIGGER presets_invalidate_insert AFTER INSERT ON presets BEGIN
  INSERT INTO cache_invalidations (id) VALUES (new.organisation_id);
END;
--> statement-breakpoint
CREATE TRIGGER organisations_invalidate_update AFTER UPDATE ON organisations BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.id);
END;
--> statement-breakpoint
CREATE TRIGGER organisations_invalidate_delete AFTER DELETE ON organisations BEGIN
  INSERT INTO cache_invalidations (id) VALUES (old.id);
END;
