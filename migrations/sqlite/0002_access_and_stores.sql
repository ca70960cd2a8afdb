CREATE TABLE `apps` (
	`user_id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`secret_sha256` text NOT NULL,
	`former_sha256` text,
	`former_until` timestamp,
	`scopes` json NOT NULL,
	`bucket_ids` json,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `apps_organisation` ON `apps` (`organisation_id`);--> statement-breakpoint
CREATE TABLE `audit_events` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`action` text NOT NULL,
	`actor_id` text,
	`target_id` text,
	`actor_name` text,
	`address` text,
	`target` text NOT NULL,
	`details` json NOT NULL,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `audit_events_organisation` ON `audit_events` (`organisation_id`,`id`);--> statement-breakpoint
CREATE INDEX `audit_events_target` ON `audit_events` (`target_id`,`id`);--> statement-breakpoint
CREATE TABLE `encryption_keys` (
	`id` text PRIMARY KEY NOT NULL
);
--> statement-breakpoint
CREATE TABLE `invitations` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`user_id` text,
	`sha256` text NOT NULL,
	`email` text,
	`role` text NOT NULL,
	`plan` text NOT NULL,
	`expires_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `invitations_sha256` ON `invitations` (`sha256`);--> statement-breakpoint
CREATE INDEX `invitations_organisation` ON `invitations` (`organisation_id`,`id`);--> statement-breakpoint
CREATE TABLE `leases` (
	`name` text PRIMARY KEY NOT NULL,
	`holder` text NOT NULL,
	`is_wanted` boolean NOT NULL,
	`until` timestamp NOT NULL
);
--> statement-breakpoint
CREATE TABLE `plans` (
	`organisation_id` text NOT NULL,
	`name` text NOT NULL,
	`rules` json NOT NULL,
	PRIMARY KEY(`organisation_id`, `name`),
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE TABLE `reservations` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`user_id` text NOT NULL,
	`bytes` integer NOT NULL,
	`expires_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `reservations_user` ON `reservations` (`user_id`);--> statement-breakpoint
CREATE TABLE `transform_keys` (
	`key` text PRIMARY KEY NOT NULL
);
--> statement-breakpoint
CREATE TABLE `webhook_deliveries` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`webhook_id` text NOT NULL,
	`type` text NOT NULL,
	`body` text NOT NULL,
	`state` text NOT NULL,
	`attempts` integer NOT NULL,
	`status` integer,
	`error` text,
	`created_at` timestamp NOT NULL,
	`attempted_at` timestamp,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`webhook_id`) REFERENCES `webhooks`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `webhook_deliveries_webhook` ON `webhook_deliveries` (`webhook_id`,`id`);--> statement-breakpoint
CREATE INDEX `webhook_deliveries_age` ON `webhook_deliveries` (`created_at`);--> statement-breakpoint
CREATE TABLE `webhooks` (
	`id` text PRIMARY KEY NOT NULL,
	`organisation_id` text NOT NULL,
	`url` text NOT NULL,
	`secret` text NOT NULL,
	`events` json NOT NULL,
	`created_at` timestamp NOT NULL,
	FOREIGN KEY (`organisation_id`) REFERENCES `organisations`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `webhooks_organisation` ON `webhooks` (`organisation_id`);--> statement-breakpoint
ALTER TABLE `blob_locations` ADD `key_id` text REFERENCES encryption_keys(id);--> statement-breakpoint
ALTER TABLE `blob_locations` ADD `wrapped_key` text;--> statement-breakpoint
CREATE INDEX `blob_locations_master_key` ON `blob_locations` (`key_id`) WHERE key_id is not null;--> statement-breakpoint
ALTER TABLE `blobs` ADD `verdict` text;--> statement-breakpoint
ALTER TABLE `blobs` ADD `finding` text;--> statement-breakpoint
ALTER TABLE `blobs` ADD `unplaced_since` timestamp;--> statement-breakpoint
ALTER TABLE `blobs` ADD `read_at` timestamp;--> statement-breakpoint
ALTER TABLE `blobs` ADD `cooled_at` timestamp;--> statement-breakpoint
CREATE INDEX `blobs_quarantined` ON `blobs` (`organisation_id`,`id`) WHERE finding is not null;--> statement-breakpoint
CREATE INDEX `blobs_unplaced` ON `blobs` (`unplaced_since`) WHERE unplaced_since is not null;--> statement-breakpoint
ALTER TABLE `buckets` ADD `is_public` boolean;--> statement-breakpoint
ALTER TABLE `buckets` ADD `allowed_types` json;--> statement-breakpoint
ALTER TABLE `buckets` ADD `blocked_extensions` json;--> statement-breakpoint
ALTER TABLE `buckets` ADD `max_size` integer;--> statement-breakpoint
ALTER TABLE `checks` ADD `last_store` text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE `direct_uploads` ADD `grant` json;--> statement-breakpoint
ALTER TABLE `installation` ADD `new_store` text;--> statement-breakpoint
ALTER TABLE `organisations` ADD `store` text DEFAULT 'default' NOT NULL;--> statement-breakpoint
ALTER TABLE `users` ADD `locked_at` timestamp;--> statement-breakpoint
ALTER TABLE `users` ADD `plan` text DEFAULT 'unlimited' NOT NULL;--> statement-breakpoint
ALTER TABLE `users` ADD `plan_ends_at` timestamp;--> statement-breakpoint
CREATE TRIGGER audit_events_no_update BEFORE UPDATE ON audit_events
BEGIN SELECT RAISE(ABORT, 'The audit log is append-only'); END;
--> statement-breakpoint
CREATE TRIGGER audit_events_no_delete BEFORE DELETE ON audit_events
WHEN EXISTS (SELECT 1 FROM users WHERE organisation_id = OLD.organisation_id)
BEGIN SELECT RAISE(ABORT, 'The audit log is append-only'); END;
