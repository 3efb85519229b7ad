"""The designer `line-pool`: an integer programme picks lines and frequencies from a pool."""
