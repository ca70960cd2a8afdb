CREATE TABLE `__new_shares` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`asset_id` text,
	`asset_ids` json,
	`bucket_id` text,
	`folder` text DEFAULT '' NOT NULL,
	`trashed_at` timestamp,
	`upload_rules` json,
	`uploads` integer DEFAULT 0 NOT NULL,
	`token` text NOT NULL,
	`created_by` text,
	`password_hash` text,
	`original` boolean NOT NULL,
	`max_downloads` integer,
	`downloads` integer NOT NULL,
	`expires_at` timestamp,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`asset_id`) REFERENCES `assets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`bucket_id`) REFERENCES `buckets`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
INSERT INTO `__new_shares`("id", "organisation_id", "asset_id", "token", "created_by", "password_hash", "original", "max_downloads", "downloads", "expires_at", "created_at") SELECT "id", "organisation_id", "asset_id", "token", "created_by", "password_hash", "original", "max_downloads", "downloads", "expires_at", "created_at" FROM `shares`;--> statement-breakpoint
DROP TABLE `shares`;--> statement-breakpoint
ALTER TABLE `__new_shares` RENAME TO `shares`;--> statement-breakpoint
CREATE UNIQUE INDEX `shares_token` ON `shares` (`token`);--> statement-breakpoint
CREATE INDEX `shares_asset` ON `shares` (`asset_id`);--> statement-breakpoint
CREATE INDEX `shares_folder` ON `shares` (`bucket_id`,`folder`);--> statement-breakpoint
CREATE INDEX `shares_organisation` ON `shares` (`organisation_id`,`id`);