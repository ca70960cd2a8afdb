CREATE TABLE "direct_uploads" (
	"id" uuid PRIMARY KEY NOT NULL,
	"organisation_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	"kind" text NOT NULL,
	"state" text NOT NULL,
	"filename" text NOT NULL,
	"content_type" text NOT NULL,
	"size" bigint NOT NULL,
	"sha256" text,
	"options" jsonb NOT NULL,
	"part_size" bigint NOT NULL,
	"received" bigint NOT NULL,
	"tus_metadata" text,
	"failure" jsonb,
	"asset_id" uuid,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "upload_parts" (
	"organisation_id" uuid NOT NULL,
	"upload_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"location_id" uuid NOT NULL,
	"size" bigint,
	CONSTRAINT "upload_parts_key" PRIMARY KEY("upload_id","number")
);
--> statement-breakpoint
ALTER TABLE "blob_locations" ADD COLUMN "held_until" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "direct_uploads" ADD CONSTRAINT "direct_uploads_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "direct_uploads" ADD CONSTRAINT "direct_uploads_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "direct_uploads" ADD CONSTRAINT "direct_uploads_asset_id_assets_id_fk" FOREIGN KEY ("asset_id") REFERENCES "public"."assets"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "upload_parts" ADD CONSTRAINT "upload_parts_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "upload_parts" ADD CONSTRAINT "upload_parts_upload_id_direct_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "public"."direct_uploads"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "upload_parts" ADD CONSTRAINT "upload_parts_location_id_blob_locations_id_fk" FOREIGN KEY ("location_id") REFERENCES "public"."blob_locations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "direct_uploads_user" ON "direct_uploads" USING btree ("user_id","state");--> statement-breakpoint
CREATE INDEX "direct_uploads_expiry" ON "direct_uploads" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "direct_uploads_asset" ON "direct_uploads" USING btree ("asset_id");--> statement-breakpoint
CREATE INDEX "upload_parts_location" ON "upload_parts" USING btree ("location_id");