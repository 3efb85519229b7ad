"""One reader per kind of file. Each returns `Streets` or `Trips`, and leaves the mending."""
