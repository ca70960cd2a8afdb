CREATE TABLE "checks" (
	"id" uuid PRIMARY KEY NOT NULL,
	"kind" text NOT NULL,
	"deep" boolean NOT NULL,
	"last_key" text NOT NULL,
	"objects" bigint NOT NULL,
	"missing" bigint NOT NULL,
	"corrupt" bigint NOT NULL,
	"strays" bigint NOT NULL,
	"touched_at" timestamp (3) with time zone NOT NULL,
	"finished_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "deletion_pauses" (
	"id" uuid PRIMARY KEY NOT NULL,
	"until" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "usage_days" (
	"organisation_id" uuid NOT NULL,
	"day" text NOT NULL,
	"files" bigint NOT NULL,
	"file_bytes" bigint NOT NULL,
	"distinct_bytes" bigint NOT NULL,
	"stored_bytes" bigint NOT NULL,
	CONSTRAINT "usage_days_key" PRIMARY KEY("organisation_id","day")
);
--> statement-breakpoint
ALTER TABLE "blob_locations" ADD COLUMN "damage" text;--> statement-breakpoint
ALTER TABLE "installation" ADD COLUMN "restoring" text;--> statement-breakpoint
ALTER TABLE "installation" ADD COLUMN "former_secrets" text;--> statement-breakpoint
ALTER TABLE "users" ADD COLUMN "removed_at" timestamp (3) with time zone;--> statement-breakpoint
ALTER TABLE "usage_days" ADD CONSTRAINT "usage_days_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "attachment_lists_owner" ON "attachment_lists" USING btree ("owner_id");--> statement-breakpoint
CREATE INDEX "blob_locations_damage" ON "blob_locations" USING btree ("damage","id");