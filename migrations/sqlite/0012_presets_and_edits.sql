CREATE TABLE `presets` (
	`organisation_id` text NOT NULL,
	`name` text NOT NULL,
	`transform` json,
	`updated_at` timestamp NOT NULL,
	PRIMARY KEY(`organisation_id`, `name`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
ALTER TABLE `assets` ADD `edit` json;--> statement-breakpoint
ALTER TABLE `assets` ADD `former_address` json;