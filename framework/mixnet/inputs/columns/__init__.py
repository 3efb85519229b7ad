"""From cells to meaning: which column plays which role, and in which unit."""
