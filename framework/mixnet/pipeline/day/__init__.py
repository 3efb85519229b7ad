"""A simulated day of a plan: running it, and the tables that result."""
