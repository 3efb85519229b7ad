"""Scenarios, and the registry that turns plugin names into objects."""
