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
CREATE TABLE `deletion_pauses` (
	`id` text PRIMARY KEY NOT NULL,
	`until` timestamp NOT NULL
);
--> statement-breakpoint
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
ALTER TABLE `blob_locations` ADD `damage` text;--> statement-breakpoint
CREATE INDEX `blob_locations_damage` ON `blob_locations` (`damage`,`id`);--> statement-breakpoint
ALTER TABLE `installation` ADD `restoring` text;--> statement-breakpoint
ALTER TABLE `installation` ADD `former_secrets` text;--> statement-breakpoint
ALTER TABLE `users` ADD `removed_at` timestamp;--> statement-breakpoint
CREATE INDEX `attachment_lists_owner` ON `attachment_lists` (`owner_id`);