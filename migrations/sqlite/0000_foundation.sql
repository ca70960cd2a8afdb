CREATE TABLE `api_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`user_id` text NOT NULL,
	`name` text NOT NULL,
	`prefix` text NOT NULL,
	`sha256` text NOT NULL,
	`created_at` timestamp NOT NULL,
	`last_used_at` timestamp,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `api_keys_sha256` ON `api_keys` (`sha256`);--> statement-breakpoint
CREATE INDEX `api_keys_user` ON `api_keys` (`user_id`);--> statement-breakpoint
CREATE TABLE `asset_versions` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`asset_id` text NOT NULL,
	`version` integer NOT NULL,
	`blob_id` text NOT NULL,
	`original_name` text NOT NULL,
	`mime_type` text NOT NULL,
	`charset` text,
	`url_key` text NOT NULL,
	`replaced_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`blob_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `asset_versions_number` ON `asset_versions` (`asset_id`,`version`);--> statement-breakpoint
CREATE UNIQUE INDEX `asset_versions_url_key` ON `asset_versions` (`url_key`);--> statement-breakpoint
CREATE INDEX `asset_versions_blob` ON `asset_versions` (`blob_id`);--> statement-breakpoint
CREATE INDEX `asset_versions_age` ON `asset_versions` (`replaced_at`);--> statement-breakpoint
CREATE TABLE `assets` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`owner_id` text NOT NULL,
	`bucket_id` text NOT NULL,
	`folder` text NOT NULL,
	`name` text NOT NULL,
	`numbered_from` text,
	`number` integer,
	`original_name` text NOT NULL,
	`mime_type` text NOT NULL,
	`charset` text,
	`is_public` boolean NOT NULL,
	`is_public_by_use` boolean NOT NULL,
	`is_for_record` boolean NOT NULL,
	`focal_point` json,
	`is_read_only` boolean NOT NULL,
	`expires_at` timestamp,
	`is_locked` boolean NOT NULL,
	`trashed_at` timestamp,
	`title` text NOT NULL,
	`alt` text NOT NULL,
	`tags` json NOT NULL,
	`custom` json NOT NULL,
	`sort_name` text NOT NULL,
	`search_terms` text NOT NULL,
	`downloads` integer NOT NULL,
	`last_accessed_at` timestamp,
	`version` integer NOT NULL,
	`size` integer NOT NULL,
	`blob_id` text NOT NULL,
	`url_key` text NOT NULL,
	`created_at` timestamp NOT NULL,
	`updated_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`owner_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`bucket_id`) REFERENCES `buckets`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`blob_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `assets_path` ON `assets` (`bucket_id`,`folder`,`name`) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX `assets_by_date` ON `assets` (`bucket_id`,`folder`,`id`) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX `assets_by_name` ON `assets` (`bucket_id`,`folder`,`sort_name`,`id`) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX `assets_by_size` ON `assets` (`bucket_id`,`folder`,`size`,`id`) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX `assets_trash` ON `assets` (`organisation_id`,`id`) WHERE trashed_at is not null;--> statement-breakpoint
CREATE UNIQUE INDEX `assets_url_key` ON `assets` (`url_key`);--> statement-breakpoint
CREATE INDEX `assets_numbered` ON `assets` (`bucket_id`,`folder`,`numbered_from`,`number`) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX `assets_organisation` ON `assets` (`organisation_id`,`id`);--> statement-breakpoint
CREATE INDEX `assets_owner` ON `assets` (`owner_id`,`id`);--> statement-breakpoint
CREATE INDEX `assets_expiry` ON `assets` (`expires_at`) WHERE expires_at is not null;--> statement-breakpoint
CREATE INDEX `assets_blob` ON `assets` (`blob_id`);--> statement-breakpoint
CREATE TABLE `attachment_lists` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`owner_id` text NOT NULL,
	`object_type` text NOT NULL,
	`object_id` text NOT NULL,
	`tag` text NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`owner_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `attachment_lists_address` ON `attachment_lists` (`organisation_id`,`object_type`,`object_id`,`tag`);--> statement-breakpoint
CREATE INDEX `attachment_lists_owner` ON `attachment_lists` (`owner_id`);--> statement-breakpoint
CREATE INDEX `attachment_lists_tag` ON `attachment_lists` (`organisation_id`,`tag`,`id`);--> statement-breakpoint
CREATE TABLE `attachment_tags` (
	`organisation_id` text NOT NULL,
	`name` text NOT NULL,
	`rules` json NOT NULL,
	PRIMARY KEY(`organisation_id`, `name`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `attachments` (
	`organisation_id` text NOT NULL,
	`list_id` text NOT NULL,
	`asset_id` text NOT NULL,
	`sort_order` integer NOT NULL,
	PRIMARY KEY(`list_id`, `asset_id`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`list_id`) REFERENCES `attachment_lists`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `attachments_asset` ON `attachments` (`asset_id`);--> statement-breakpoint
CREATE TABLE `blob_locations` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text,
	`store` text NOT NULL,
	`key` text NOT NULL,
	`state` text NOT NULL,
	`blob_id` text,
	`touched_at` timestamp NOT NULL,
	`held_until` timestamp,
	`damage` text,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE set null,
	FOREIGN KEY (`blob_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `blob_locations_key` ON `blob_locations` (`store`,`key`);--> statement-breakpoint
CREATE INDEX `blob_locations_blob` ON `blob_locations` (`blob_id`);--> statement-breakpoint
CREATE INDEX `blob_locations_damage` ON `blob_locations` (`damage`,`id`);--> statement-breakpoint
CREATE INDEX `blob_locations_state` ON `blob_locations` (`state`,`id`);--> statement-breakpoint
CREATE TABLE `blobs` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`sha256` text NOT NULL,
	`size` integer NOT NULL,
	`analysis` json,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `blobs_content` ON `blobs` (`organisation_id`,`sha256`);--> statement-breakpoint
CREATE TABLE `buckets` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`name` text NOT NULL,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `buckets_name` ON `buckets` (`organisation_id`,`name`);--> statement-breakpoint
CREATE TABLE `checks` (
	`id` text PRIMARY KEY NOT NULL,
	`kind` text NOT NULL,
	`deep` boolean NOT NULL,
	`last_key` text NOT NULL,
	`objects` integer NOT NULL,
	`missing` integer NOT NULL,
	`corrupt` integer NOT NULL,
	`strays` integer NOT NULL,
	`touched_at` timestamp NOT NULL,
	`finished_at` timestamp
);
--> statement-breakpoint
CREATE TABLE `credentials` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`account_id` text NOT NULL,
	`provider_id` text NOT NULL,
	`password` text,
	`access_token` text,
	`refresh_token` text,
	`id_token` text,
	`access_token_expires_at` timestamp,
	`refresh_token_expires_at` timestamp,
	`scope` text,
	`created_at` timestamp NOT NULL,
	`updated_at` timestamp NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `credentials_user` ON `credentials` (`user_id`);--> statement-breakpoint
CREATE TABLE `deletion_pauses` (
	`id` text PRIMARY KEY NOT NULL,
	`until` timestamp NOT NULL
);
--> statement-breakpoint
CREATE TABLE `direct_uploads` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`user_id` text NOT NULL,
	`kind` text NOT NULL,
	`state` text NOT NULL,
	`filename` text NOT NULL,
	`content_type` text NOT NULL,
	`size` integer NOT NULL,
	`sha256` text,
	`options` json NOT NULL,
	`part_size` integer NOT NULL,
	`received` integer NOT NULL,
	`tus_metadata` text,
	`failure` json,
	`asset_id` text,
	`expires_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE INDEX `direct_uploads_user` ON `direct_uploads` (`user_id`,`state`);--> statement-breakpoint
CREATE INDEX `direct_uploads_expiry` ON `direct_uploads` (`expires_at`);--> statement-breakpoint
CREATE INDEX `direct_uploads_asset` ON `direct_uploads` (`asset_id`);--> statement-breakpoint
CREATE TABLE `folders` (
	`organisation_id` text NOT NULL,
	`bucket_id` text NOT NULL,
	`path` text NOT NULL,
	`owner_id` text NOT NULL,
	`parent` text NOT NULL,
	`files` integer NOT NULL,
	`bytes` integer NOT NULL,
	PRIMARY KEY(`bucket_id`, `path`, `owner_id`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`bucket_id`) REFERENCES `buckets`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`owner_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `folders_parent` ON `folders` (`bucket_id`,`parent`,`path`);--> statement-breakpoint
CREATE INDEX `folders_owner` ON `folders` (`owner_id`);--> statement-breakpoint
CREATE TABLE `idempotency_keys` (
	`organisation_id` text NOT NULL,
	`user_id` text NOT NULL,
	`key` text NOT NULL,
	`sha256` text NOT NULL,
	`asset_id` text NOT NULL,
	`created_at` timestamp NOT NULL,
	PRIMARY KEY(`user_id`, `key`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `idempotency_keys_asset` ON `idempotency_keys` (`asset_id`);--> statement-breakpoint
CREATE INDEX `idempotency_keys_age` ON `idempotency_keys` (`created_at`);--> statement-breakpoint
CREATE TABLE `installation` (
	`slot` integer PRIMARY KEY NOT NULL,
	`id` text NOT NULL,
	`set_up_at` timestamp,
	`restoring` text,
	`former_secrets` text
);
--> statement-breakpoint
CREATE TABLE `jobs` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`payload` json NOT NULL,
	`attempts` integer NOT NULL,
	`run_at` timestamp,
	`error` text
);
--> statement-breakpoint
CREATE INDEX `jobs_due` ON `jobs` (`name`,`run_at`);--> statement-breakpoint
CREATE TABLE `organisations` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`created_at` timestamp NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `organisations_name` ON `organisations` (`name`);--> statement-breakpoint
CREATE TABLE `package_archives` (
	`asset_id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`package_id` text NOT NULL,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`package_id`) REFERENCES `packages`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `package_archives_package` ON `package_archives` (`package_id`);--> statement-breakpoint
CREATE TABLE `package_documents` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`package_id` text NOT NULL,
	`asset_id` text NOT NULL,
	`requirement_id` text,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`package_id`) REFERENCES `packages`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`requirement_id`) REFERENCES `package_requirements`(`id`) ON UPDATE no action ON DELETE set null
);
--> statement-breakpoint
CREATE INDEX `package_documents_package` ON `package_documents` (`package_id`);--> statement-breakpoint
CREATE INDEX `package_documents_asset` ON `package_documents` (`asset_id`);--> statement-breakpoint
CREATE INDEX `package_documents_requirement` ON `package_documents` (`requirement_id`);--> statement-breakpoint
CREATE TABLE `package_requirements` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`package_id` text NOT NULL,
	`name` text NOT NULL,
	`sort_order` integer NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`package_id`) REFERENCES `packages`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `package_requirements_package` ON `package_requirements` (`package_id`);--> statement-breakpoint
CREATE TABLE `packages` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`owner_id` text NOT NULL,
	`name` text NOT NULL,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`owner_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `packages_organisation` ON `packages` (`organisation_id`,`id`);--> statement-breakpoint
CREATE INDEX `packages_owner` ON `packages` (`owner_id`,`id`);--> statement-breakpoint
CREATE TABLE `product_images` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`product_id` text NOT NULL,
	`asset_id` text NOT NULL,
	`sort_order` integer NOT NULL,
	`alt` text NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`product_id`) REFERENCES `products`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `product_images_once` ON `product_images` (`product_id`,`asset_id`);--> statement-breakpoint
CREATE INDEX `product_images_asset` ON `product_images` (`asset_id`);--> statement-breakpoint
CREATE TABLE `products` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`name` text NOT NULL,
	`sku` text,
	`loose_sku` text,
	`description` text NOT NULL,
	`search_text` text NOT NULL,
	`published` boolean NOT NULL,
	`created_at` timestamp NOT NULL,
	`updated_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `products_sku` ON `products` (`organisation_id`,`sku`);--> statement-breakpoint
CREATE INDEX `products_loose_sku` ON `products` (`organisation_id`,`loose_sku`);--> statement-breakpoint
CREATE INDEX `products_organisation` ON `products` (`organisation_id`,`id`);--> statement-breakpoint
CREATE TABLE `rate_limits` (
	`key` text PRIMARY KEY NOT NULL,
	`points` integer NOT NULL,
	`expire` integer
);
--> statement-breakpoint
CREATE TABLE `sessions` (
	`id` text PRIMARY KEY NOT NULL,
	`user_id` text NOT NULL,
	`token` text NOT NULL,
	`ip_address` text,
	`user_agent` text,
	`expires_at` timestamp NOT NULL,
	`created_at` timestamp NOT NULL,
	`updated_at` timestamp NOT NULL,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `sessions_token` ON `sessions` (`token`);--> statement-breakpoint
CREATE INDEX `sessions_user` ON `sessions` (`user_id`);--> statement-breakpoint
CREATE TABLE `shares` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`asset_id` text NOT NULL,
	`token` text NOT NULL,
	`password_hash` text,
	`original` boolean NOT NULL,
	`max_downloads` integer,
	`downloads` integer NOT NULL,
	`expires_at` timestamp,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `shares_token` ON `shares` (`token`);--> statement-breakpoint
CREATE INDEX `shares_asset` ON `shares` (`asset_id`);--> statement-breakpoint
CREATE TABLE `upload_parts` (
	`organisation_id` text NOT NULL,
	`upload_id` text NOT NULL,
	`number` integer NOT NULL,
	`location_id` text NOT NULL,
	`size` integer,
	PRIMARY KEY(`upload_id`, `number`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`upload_id`) REFERENCES `direct_uploads`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`location_id`) REFERENCES `blob_locations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `upload_parts_location` ON `upload_parts` (`location_id`);--> statement-breakpoint
CREATE TABLE `usage_days` (
	`organisation_id` text NOT NULL,
	`day` text NOT NULL,
	`files` integer NOT NULL,
	`file_bytes` integer NOT NULL,
	`distinct_bytes` integer NOT NULL,
	`stored_bytes` integer NOT NULL,
	PRIMARY KEY(`organisation_id`, `day`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `users` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`role` text NOT NULL,
	`name` text NOT NULL,
	`email` text NOT NULL,
	`email_verified` boolean NOT NULL,
	`image` text,
	`removed_at` timestamp,
	`created_at` timestamp NOT NULL,
	`updated_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `users_email` ON `users` (`email`);--> statement-breakpoint
CREATE INDEX `users_organisation` ON `users` (`organisation_id`);--> statement-breakpoint
CREATE TABLE `variants` (
	`organisation_id` text NOT NULL,
	`source_id` text NOT NULL,
	`recipe` text NOT NULL,
	`blob_id` text NOT NULL,
	`width` integer NOT NULL,
	`height` integer NOT NULL,
	PRIMARY KEY(`source_id`, `recipe`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`source_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`blob_id`) REFERENCES `blobs`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `variants_blob` ON `variants` (`blob_id`);--> statement-breakpoint
CREATE TABLE `verifications` (
	`id` text PRIMARY KEY NOT NULL,
	`identifier` text NOT NULL,
	`value` text NOT NULL,
	`expires_at` timestamp NOT NULL,
	`created_at` timestamp NOT NULL,
	`updated_at` timestamp NOT NULL
);
