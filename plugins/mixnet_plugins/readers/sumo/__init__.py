"""SUMO networks and trips."""
