"""The rolling-horizon simulator of the on-demand service."""
