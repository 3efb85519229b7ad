"""A network as a node table and an edge table, side by side: plain, GMNS, FleetPy's or Mandl's."""

from mixnet.inputs.formats.network_tables.reader import read

__all__ = ["read"]
