CREATE TABLE "assemblies" (
	"id" uuid PRIMARY KEY NOT NULL,
	"organisation_id" uuid NOT NULL,
	"location_id" uuid NOT NULL,
	"handle" text NOT NULL,
	"part_size" bigint NOT NULL,
	"is_direct" boolean NOT NULL,
	"is_closed" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "assembly_slots" (
	"organisation_id" uuid NOT NULL,
	"assembly_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"size" bigint NOT NULL,
	"receipt" text,
	CONSTRAINT "assembly_slots_key" PRIMARY KEY("assembly_id","number")
);
--> statement-breakpoint
ALTER TABLE "object_upload_parts" ADD COLUMN "crc32" text;--> statement-breakpoint
ALTER TABLE "assemblies" ADD CONSTRAINT "assemblies_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assemblies" ADD CONSTRAINT "assemblies_location_id_blob_locations_id_fk" FOREIGN KEY ("location_id") REFERENCES "public"."blob_locations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assembly_slots" ADD CONSTRAINT "assembly_slots_organisation_id_organisations_id_fk" FOREIGN KEY ("organisation_id") REFERENCES "public"."organisations"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assembly_slots" ADD CONSTRAINT "assembly_slots_assembly_id_assemblies_id_fk" FOREIGN KEY ("assembly_id") REFERENCES "public"."assemblies"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "assemblies_location" ON "assemblies" USING btree ("location_id");