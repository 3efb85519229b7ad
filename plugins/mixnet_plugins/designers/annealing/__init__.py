"""Compiled simulated annealing for the classic benchmark."""
