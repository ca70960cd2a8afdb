CREATE INDEX "assets_search" ON "assets" USING gin (array_to_tsvector(string_to_array("search_terms", ' ')));
