"""GTFS feeds: from their files, by way of their routes and calendars, to lines on the streets."""
