"""OpenStreetMap files, PBF or XML."""
