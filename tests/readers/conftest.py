import gzip

import pytest

from inputs.reading import read_streets
from mixnet.inputs.network_settings import NetworkSettings


@pytest.fixture
def streets(tmp_path):
    """Writes files, given as text by their names, and reads the streets in them."""

    def streets(files, name="", **settings):
        for file, text in files.items():
            data = text.encode()
            (tmp_path / file).write_bytes(gzip.compress(data) if file.endswith(".gz") else data)
        return read_streets(NetworkSettings(path=tmp_path / name, **settings))

    return streets
