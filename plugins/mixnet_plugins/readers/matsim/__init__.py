"""MATSim networks and plans."""
