"""Readers: the file formats of streets and of trips. Each loads its libraries when it needs them.

Their names start with "mixnet-", so that they take no name that somebody else's reader has.
"""

import mixnet
from mixnet_plugins.readers.graphml import GraphmlReader
from mixnet_plugins.readers.layers import LayerReader
from mixnet_plugins.readers.lintim.demand import LintimDemandReader
from mixnet_plugins.readers.lintim.network import LintimNetworkReader
from mixnet_plugins.readers.matsim.network import MatsimNetworkReader
from mixnet_plugins.readers.matsim.plans import MatsimPlansReader
from mixnet_plugins.readers.omx import OmxReader
from mixnet_plugins.readers.osm.reader import OsmReader
from mixnet_plugins.readers.sumo.network import SumoNetworkReader
from mixnet_plugins.readers.sumo.trips import SumoTripsReader
from mixnet_plugins.readers.tables.streets import StreetTablesReader
from mixnet_plugins.readers.tables.trips import TripTableReader
from mixnet_plugins.readers.tntp.network import TntpNetworkReader
from mixnet_plugins.readers.tntp.trips import TntpTripsReader


@mixnet.hookimpl
def mixnet_plugins() -> list[type[mixnet.Plugin]]:
    """Return the built-in readers in the order of asking: the most particular formats first."""
    return [
        *(OsmReader, GraphmlReader, MatsimNetworkReader, SumoNetworkReader, TntpNetworkReader),
        *(LintimNetworkReader, StreetTablesReader, LayerReader),
        *(MatsimPlansReader, SumoTripsReader, TntpTripsReader, LintimDemandReader, OmxReader),
        TripTableReader,
    ]
