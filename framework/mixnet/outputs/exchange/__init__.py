"""A run in the formats of other tools: GTFS and GeoJSON."""
