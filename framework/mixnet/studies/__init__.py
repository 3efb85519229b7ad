"""What users ask for: each command of the command line, as one Python call."""
