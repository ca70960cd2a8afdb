ALTER TABLE "buckets" ADD COLUMN "is_shared" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "buckets" ADD COLUMN "unshared_at" timestamp (3) with time zone;