CREATE TABLE `assemblies` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`location_id` text NOT NULL,
	`handle` text NOT NULL,
	`part_size` integer NOT NULL,
	`is_direct` boolean NOT NULL,
	`is_closed` boolean NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`location_id`) REFERENCES `blob_locations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `assemblies_location` ON `assemblies` (`location_id`);--> statement-breakpoint
CREATE TABLE `assembly_slots` (
	`organisation_id` text NOT NULL,
	`assembly_id` text NOT NULL,
	`number` integer NOT NULL,
	`size` integer NOT NULL,
	`receipt` text,
	PRIMARY KEY(`assembly_id`, `number`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`assembly_id`) REFERENCES `assemblies`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
ALTER TABLE `object_upload_parts` ADD `crc32` text;