CREATE TABLE `folder_changes` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`bucket_id` text NOT NULL,
	`owner_id` text,
	`kind` text NOT NULL,
	`path` text NOT NULL,
	`destination` text NOT NULL,
	`trashed_at` timestamp,
	`progress` text,
	`author` json NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`bucket_id`) REFERENCES `buckets`(`id`) ON UPDATE no action ON DELETE cascade
);
