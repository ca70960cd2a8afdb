CREATE TABLE "object_details" (
	"asset_id" uuid PRIMARY KEY NOT NULL,
	"organisation_id" uuid NOT NULL,
	"version" integer NOT NULL,
	"etag" text NOT NULL,
	"checksum" jsonb,
	"headers" jsonb NOT NULL,
	"metadata" jsonb NOT NULL,
	"tags" jsonb NOT NULL,
	"parts" jsonb,
	"modified_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "object_upload_parts" (
	"organisation_id" uuid NOT NULL,
	"upload_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"location_id" uuid NOT NULL,
	"size" bigint NOT NULL,
	"md5" text NOT NULL,
	"checksum" jsonb,
	"created_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "object_upload_parts_key" PRIMARY KEY("upload_id","number")
);
--> statement-breakpoint
CREATE TABLE "object_uploads" (
	"id" uuid PRIMARY KEY NOT NULL,
	"organisation_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	"bucket_id" uuid NOT NULL,
	"key" text NOT NULL,
	"attributes" jsonb NOT NULL,
	"checksum_algorithm" text,
	"checksum_type" text,
	"size" bigint NOT NULL,
	"result" jsonb,
	"created_at" timestamp (3) with time zone NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
ALTER TABLE "buckets" ADD COLUMN "serves_by_path" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "buckets" ADD COLUMN "keeps_versions" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "buckets" ADD COLUMN "uses_trash" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "buckets" ADD COLUMN "cors_rules" jsonb;--> statement-breakpoint
ALTER TABLE "object_details" ADD CONSTRAINT "object_details_asset_id_assets_id_fk" FOREIGN KEY ("asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_details" ADD CONSTRAINT "object_details_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_upload_parts" ADD CONSTRAINT "object_upload_parts_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_upload_parts" ADD CONSTRAINT "object_upload_parts_upload_id_object_uploads_id_fk" FOREIGN KEY ("upload_id") REFERENCES "public"."object_uploads"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_upload_parts" ADD CONSTRAINT "object_upload_parts_location_id_blob_locations_id_fk" FOREIGN KEY ("location_id") REFERENCES "public"."blob_locations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_uploads" ADD CONSTRAINT "object_uploads_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_uploads" ADD CONSTRAINT "object_uploads_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "object_uploads" ADD CONSTRAINT "object_uploads_bucket_id_buckets_id_fk" FOREIGN KEY ("bucket_id") REFERENCES "public"."buckets"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "object_upload_parts_location" ON "object_upload_parts" USING btree ("location_id");--> statement-breakpoint
CREATE INDEX "object_uploads_user" ON "object_uploads" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "object_uploads_expiry" ON "object_uploads" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "object_uploads_key" ON "object_uploads" ("bucket_id", "key" COLLATE "C", "id") WHERE result is null;
