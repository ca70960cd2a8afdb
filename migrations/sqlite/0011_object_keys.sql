ALTER TABLE `assets` ADD `object_key` text;--> statement-breakpoint
-- A migration that rebuilds `assets` must create these indexes again.
CREATE UNIQUE INDEX `assets_key` ON `assets` (`bucket_id`, coalesce(`object_key`, `folder` || `name`)) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX `assets_owner_key` ON `assets` (`bucket_id`, `owner_id`, coalesce(`object_key`, `folder` || `name`)) WHERE trashed_at is null;
