ALTER TABLE `buckets` ADD `is_shared` boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE `buckets` ADD `unshared_at` timestamp;