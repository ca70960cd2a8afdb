CREATE TABLE "folder_changes" (
	"id" uuid PRIMARY KEY NOT NULL,
	"organisation_id" uuid NOT NULL,
	"bucket_id" uuid NOT NULL,
	"owner_id" uuid,
	"kind" text NOT NULL,
	"path" text NOT NULL,
	"destination" text NOT NULL,
	"trashed_at" timestamp (3) with time zone,
	"progress" text,
	"author" jsonb NOT NULL
);
--> statement-breakpoint
ALTER TABLE "folder_changes" ADD CONSTRAINT "folder_changes_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "folder_changes" ADD CONSTRAINT "folder_changes_bucket_id_buckets_id_fk" FOREIGN KEY ("bucket_id") REFERENCES "public"."buckets"("id") ON DELETE cascade ON UPDATE no action;