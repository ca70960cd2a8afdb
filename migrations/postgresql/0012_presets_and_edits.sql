CREATE TABLE "presets" (
	"organisation_id" uuid NOT NULL,
	"name" text NOT NULL,
	"transform" jsonb,
	"updated_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "presets_key" PRIMARY KEY("organisation_id","name")
);
--> statement-breakpoint
ALTER TABLE "assets" ADD COLUMN "edit" jsonb;--> statement-breakpoint
ALTER TABLE "assets" ADD COLUMN "former_address" jsonb;--> statement-breakpoint
ALTER TABLE "presets" ADD CONSTRAINT "presets_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;