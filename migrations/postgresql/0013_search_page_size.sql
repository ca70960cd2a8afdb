-- Only SQLite changes here. Both databases count the same migrations, which a backup records.
SELECT 1;
