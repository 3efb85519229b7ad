"""Streets and trips as tables: plain ones, and those of GMNS, FleetPy and Mandl."""
