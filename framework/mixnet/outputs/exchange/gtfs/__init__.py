"""Write a run as a GTFS feed, with its on-demand service as GTFS-Flex."""
