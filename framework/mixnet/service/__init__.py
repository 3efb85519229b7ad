"""A line as it is operated: its stops, run times, size of bus and fleet, and what it costs."""
