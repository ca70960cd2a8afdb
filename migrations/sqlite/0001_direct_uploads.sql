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
ALTER TABLE `blob_locations` ADD `held_until` timestamp;