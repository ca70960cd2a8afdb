ALTER TABLE "shares" ALTER COLUMN "asset_id" DROP NOT NULL;--> statement-breakpoint
ALTER TABLE "shares" ADD COLUMN "asset_ids" jsonb;--> statement-breakpoint
ALTER TABLE "shares" ADD COLUMN "bucket_id" uuid;--> statement-breakpoint
ALTER TABLE "shares" ADD COLUMN "folder" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "shares" ADD COLUMN "trashed_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "shares" ADD COLUMN "upload_rules" jsonb;--> statement-breakpoint
ALTER TABLE "shares" ADD COLUMN "uploads" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "shares" ADD CONSTRAINT "shares_bucket_id_buckets_id_fk" FOREIGN KEY ("bucket_id") REFERENCES "public"."buckets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "shares_folder" ON "shares" USING btree ("bucket_id","folder");--> statement-breakpoint
CREATE INDEX "shares_organisation" ON "shares" USING btree ("organisation_id","id");