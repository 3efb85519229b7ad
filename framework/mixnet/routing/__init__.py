"""Driving times, walking times and shortest paths."""
