CREATE TABLE `object_details` (
	`asset_id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`version` integer NOT NULL,
	`etag` text NOT NULL,
	`checksum` json,
	`headers` json NOT NULL,
	`metadata` json NOT NULL,
	`tags` json NOT NULL,
	`parts` json,
	`modified_at` timestamp NOT NULL,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `object_upload_parts` (
	`organisation_id` text NOT NULL,
	`upload_id` text NOT NULL,
	`number` integer NOT NULL,
	`location_id` text NOT NULL,
	`size` integer NOT NULL,
	`md5` text NOT NULL,
	`checksum` json,
	`created_at` timestamp NOT NULL,
	PRIMARY KEY(`upload_id`, `number`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`upload_id`) REFERENCES `object_uploads`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`location_id`) REFERENCES `blob_locations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `object_upload_parts_location` ON `object_upload_parts` (`location_id`);--> statement-breakpoint
CREATE TABLE `object_uploads` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`user_id` text NOT NULL,
	`bucket_id` text NOT NULL,
	`key` text NOT NULL,
	`attributes` json NOT NULL,
	`checksum_algorithm` text,
	`checksum_type` text,
	`size` integer NOT NULL,
	`result` json,
	`created_at` timestamp NOT NULL,
	`expires_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`bucket_id`) REFERENCES `buckets`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `object_uploads_user` ON `object_uploads` (`user_id`);--> statement-breakpoint
CREATE INDEX `object_uploads_expiry` ON `object_uploads` (`expires_at`);--> statement-breakpoint
ALTER TABLE `buckets` ADD `serves_by_path` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `buckets` ADD `keeps_versions` boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE `buckets` ADD `uses_trash` boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE `buckets` ADD `cors_rules` json;--> statement-breakpoint
CREATE INDEX `object_uploads_key` ON `object_uploads` (`bucket_id`, `key`, `id`) WHERE result is null;
