"""The format of the Transportation Networks collection."""
