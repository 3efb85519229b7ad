"""A small town, and reading drawn demand on it."""

from collections import Counter
from itertools import pairwise

from inputs.reading import read_inputs
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.generator import GeneratorSettings
from mixnet.inputs.network_settings import NetworkSettings

NODES = "id,x,y\n" + "".join(f"{n},{n}000,0\n" for n in range(1, 7))


def write_street(folder, nodes=NODES):
    """A two-way street through the nodes, which by default are 1 to 6, a kilometre apart."""
    ids = [line.split(",")[0] for line in nodes.split()[1:]]
    edges = "".join(f"{a},{b},60\n{b},{a},60\n" for a, b in pairwise(ids))
    (folder / "town").mkdir(exist_ok=True)
    (folder / "town/nodes.csv").write_text(nodes)
    (folder / "town/edges.csv").write_text("from,to,time_s\n" + edges)
    return folder / "town"


def read(network, demand, seed=0, **keys):
    return read_inputs(
        NetworkSettings(path=network),
        DemandSettings(path=demand, **keys),
        GeneratorSettings(),
        max_walk_s=1200,
        seed=seed,
    )


def pairs(inputs):
    ids, demand = inputs.network.ids, inputs.demand
    return Counter(ids[demand.origin] + ">" + ids[demand.destination])
