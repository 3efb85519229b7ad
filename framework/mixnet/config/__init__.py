"""The typed scenario, and the registry of the plugins that it can name."""
