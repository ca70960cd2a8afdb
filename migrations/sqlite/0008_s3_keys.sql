CREATE TABLE `s3_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`user_id` text NOT NULL,
	`name` text NOT NULL,
	`access_key` text NOT NULL,
	`encrypted_secret` text NOT NULL,
	`created_at` timestamp NOT NULL,
	`last_used_at` timestamp,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `s3_keys_access_key` ON `s3_keys` (`access_key`);--> statement-breakpoint
CREATE INDEX `s3_keys_user` ON `s3_keys` (`user_id`);