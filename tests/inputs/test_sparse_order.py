"""scipy does not promise an order for the entries in a row of a sparse matrix."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import mixnet
from mixnet.inputs.generator import GeneratorSettings, generate_city
from mixnet_plugins.designers.given.street_map import StreetMap


def unsorted(*arguments, **keywords):
    """Build the same matrix, with every row stored backwards."""
    matrix = csr_array(*arguments, **keywords)
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    order = np.lexsort((-matrix.indices, rows))
    return csr_array((matrix.data[order], matrix.indices[order], matrix.indptr), matrix.shape)


def fork():
    """Node 0 leads into two rings of the same size."""
    return mixnet.Network(
        ids=list("abcde"),
        x=9 + np.arange(5) / 1000,
        y=[48] * 5,
        crs="EPSG:4326",
        from_node=[0, 0, 1, 2, 3, 4],
        to_node=[1, 3, 2, 1, 4, 3],
        drive_s=[10] * 6,
        walk_s=[60] * 6,
    )


def generated():
    settings = GeneratorSettings(nodes=150, requests=40)
    network, demand = generate_city(settings, walk_speed_kmh=5, seed=3)
    return [network.x, network.from_node, network.to_node, demand.origin]


def drivable():
    return fork().drivable


def searched_for_given_lines():
    network, _ = generate_city(GeneratorSettings(nodes=150, requests=40), walk_speed_kmh=5, seed=3)
    return StreetMap(network).graph.indices


@pytest.mark.parametrize(
    ("module", "result"),
    [
        ("mixnet.inputs.generator.streets", generated),
        ("mixnet.model.network", drivable),
        ("mixnet_plugins.designers.given.street_map", searched_for_given_lines),
    ],
)
def test_the_stored_order_changes_no_result(module, result, monkeypatch):
    expected = result()
    monkeypatch.setattr(f"{module}.csr_array", unsorted)
    np.testing.assert_equal(result(), expected)
