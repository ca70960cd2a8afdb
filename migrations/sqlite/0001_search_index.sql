-- FTS5 keys its rows by number. A migration that rebuilds `assets` must create these triggers again.
CREATE TABLE asset_search_rows (number integer PRIMARY KEY AUTOINCREMENT, asset_id text NOT NULL UNIQUE);
--> statement-breakpoint
CREATE VIRTUAL TABLE asset_search USING fts5(terms, content='', contentless_delete=1, detail=none, tokenize='ascii');
--> statement-breakpoint
CREATE TRIGGER asset_search_insert AFTER INSERT ON assets BEGIN
  INSERT INTO asset_search_rows (asset_id) VALUES (new.id);
  INSERT INTO asset_search (rowid, terms) SELECT number, new.search_terms FROM asset_search_rows WHERE asset_id = new.id;
END;
--> statement-breakpoint
CREATE TRIGGER asset_search_update AFTER UPDATE OF search_terms ON assets BEGIN
  UPDATE asset_search SET terms = new.search_terms WHERE rowid = (SELECT number FROM asset_search_rows WHERE asset_id = new.id);
END;
--> statement-breakpoint
CREATE TRIGGER asset_search_delete AFTER DELETE ON assets BEGIN
  DELETE FROM asset_search WHERE rowid = (SELECT number FROM asset_search_rows WHERE asset_id = old.id);
  DELETE FROM asset_search_rows WHERE asset_id = old.id;
END;
