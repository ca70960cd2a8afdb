DROP INDEX "assets_owner";--> statement-breakpoint
CREATE INDEX "assets_trash_by_folder" ON "assets" USING btree ("bucket_id","folder","size") WHERE trashed_at is not null;--> statement-breakpoint
CREATE INDEX "assets_replaced" ON "assets" USING btree ("owner_id") WHERE version > 1;--> statement-breakpoint
CREATE INDEX "assets_replaced_by_folder" ON "assets" USING btree ("bucket_id","folder") WHERE version > 1;--> statement-breakpoint
CREATE INDEX "assets_owner" ON "assets" USING btree ("owner_id","id","size");