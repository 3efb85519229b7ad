"""Zones and stops that a file of their own defines."""
