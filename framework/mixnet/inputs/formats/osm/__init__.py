"""OpenStreetMap files, PBF or XML."""

from mixnet.inputs.formats.osm.file import recognises
from mixnet.inputs.formats.osm.reader import read

__all__ = ["read", "recognises"]
