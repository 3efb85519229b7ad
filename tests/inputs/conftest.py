import pytest

from inputs.reading import read_inputs
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.generator import GeneratorSettings
from mixnet.inputs.network_settings import NetworkSettings

NODES = "id,x,y\na,0,0\nb,1000,0\nc,1000,500\n"
EDGES = "from,to,time_s\na,b,100\nb,c,50\nc,a,120\n"


@pytest.fixture
def read(tmp_path):
    """Reads tables given as text or bytes. The default streets are a one-way triangle."""

    def read(nodes=NODES, edges=EDGES, trips=None, max_walk_s=600, demand=None, seed=0, **network):
        for name, content in {"nodes": nodes, "edges": edges, "trips": trips}.items():
            if content is not None:
                data = content if isinstance(content, bytes) else content.encode()
                (tmp_path / f"{name}.csv").write_bytes(data)
        return read_inputs(
            NetworkSettings(**{"path": tmp_path} | network),
            DemandSettings(
                **{"path": None if trips is None else tmp_path / "trips.csv"} | (demand or {})
            ),
            GeneratorSettings(),
            max_walk_s=max_walk_s,
            seed=seed,
        )

    return read
