"""From a table of trips or counts, whatever file it came in, to requests."""
