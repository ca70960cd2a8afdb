CREATE TABLE `image_fetches` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`product_id` text NOT NULL,
	`import_id` text NOT NULL,
	`url` text NOT NULL,
	`alt` text NOT NULL,
	`sheet_row` integer NOT NULL,
	`sheet_column` text NOT NULL,
	`state` text NOT NULL,
	`attempts` integer NOT NULL,
	`error` text,
	`image_id` text,
	`author` json NOT NULL,
	`queued_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`product_id`) REFERENCES `products`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `image_fetches_once` ON `image_fetches` (`product_id`,`url`);--> statement-breakpoint
CREATE INDEX `image_fetches_import` ON `image_fetches` (`organisation_id`,`import_id`,`state`,`id`);