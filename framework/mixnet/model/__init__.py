"""Streets, demand, lines and rules, as frozen objects over read-only arrays."""
