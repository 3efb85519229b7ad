"""Further file formats. mixnet asks every installed reader before it tries its own."""

from abc import abstractmethod
from pathlib import Path
from typing import Any

from mixnet.interfaces.plugin import Plugin


class NetworkReader(Plugin):
    """Reads streets from a format of its own."""

    kind = "network-reader"

    @abstractmethod
    def read(self, path: Path) -> Any:
        """Return a networkx graph as `network=` takes it, or None for a file of another format.

        `path` is unpacked already, and may be a folder.
        """


class DemandReader(Plugin):
    """Reads trips from a format of its own."""

    kind = "demand-reader"

    @abstractmethod
    def read(self, path: Path) -> Any:
        """Return a data frame as `demand=` takes it, or None for a file of another format.

        `path` is unpacked already, and may be a folder.
        """
