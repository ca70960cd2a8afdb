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
ALTER TABLE `assets` ADD `is_public_by_use` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `assets` ADD `is_for_record` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `assets` ADD `is_read_only` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `assets` ADD `expires_at` timestamp;--> statement-breakpoint
CREATE INDEX `assets_expiry` ON `assets` (`expires_at`);