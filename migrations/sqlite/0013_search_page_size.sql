-- FTS5 merges a fixed number of pages within whichever write sets a merge off. With the default of
-- 4,050 bytes a page, that blocked the process for 300 ms while 50,000 files were being deleted.
INSERT INTO asset_search (asset_search, rank) VALUES ('pgsz', 250);
