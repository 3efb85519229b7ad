"""File formats. mixnet asks every installed reader in turn, the built-in ones last."""

from pathlib import Path
from typing import Any, ClassVar

from mixnet.inputs.source import Source
from mixnet.interfaces.plugin import Plugin


class Reader(Plugin):
    """A reader defines either `read`, which is the simpler, or `read_source`.

    `formats` names what it reads, for the message on a file that no reader knows.
    """

    formats: ClassVar[str] = ""

    def read(self, path: Path) -> Any:
        """Return what the file holds, or None for a file of another format.

        `path` is unpacked already, and may be a folder.
        """
        raise NotImplementedError

    def read_source(self, source: Source[Any]) -> Any:
        """Return the same as `read`, from a `Source`, which also has the settings and parsers."""
        if source.path.is_dir():
            source._files += source.files_in(source.path)
            return self.read(source.path)
        with source.unpacked() as path:
            return self.read(path)


class NetworkReader(Reader):
    """Reads streets, as a networkx graph that `network=` would take, or as `StreetTables`."""

    kind = "network-reader"


class DemandReader(Reader):
    """Reads trips, as a data frame that `demand=` would take, or as a `TripTable`."""

    kind = "demand-reader"
