"""The designer `cost-search`."""
