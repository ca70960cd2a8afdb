ALTER TABLE "assets" ADD COLUMN "object_key" text;--> statement-breakpoint
CREATE UNIQUE INDEX "assets_key" ON "assets" ("bucket_id", (coalesce("object_key", "folder" || "name") COLLATE "C")) WHERE trashed_at is null;--> statement-breakpoint
CREATE INDEX "assets_owner_key" ON "assets" ("bucket_id", "owner_id", (coalesce("object_key", "folder" || "name") COLLATE "C")) WHERE trashed_at is null;
