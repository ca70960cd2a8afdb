ALTER TABLE `api_keys` ADD `scope` text DEFAULT 'full' NOT NULL;--> statement-breakpoint
ALTER TABLE `invitations` ADD `created_by` text;--> statement-breakpoint
ALTER TABLE `invitations` ADD `created_by_key` text;--> statement-breakpoint
ALTER TABLE `organisations` ADD `is_operator` boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE `reservations` ADD `bucket_id` text;--> statement-breakpoint
ALTER TABLE `reservations` ADD `folder` text;--> statement-breakpoint
ALTER TABLE `users` ADD `is_operator` boolean DEFAULT false NOT NULL;