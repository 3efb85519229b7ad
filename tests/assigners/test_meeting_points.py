import numpy as np
import pytest

from cities import city_of, demand_of, grid
from mixnet_plugins.assigners import Insertion
from mixnet_plugins.assigners.meeting_points import meeting_points
from on_demand import batches


def test_meeting_points_start_at_the_nearest_and_surround_it():
    network = grid(11, missing=0, one_way=0)
    city = city_of(network, demand_of([(60, 0, 0)]), limits={"max_walk_min": 15})
    batch = batches(city, Insertion())[0][0]
    points = meeting_points(batch, np.array([60]), 8)[0]
    assert points[0] == 60
    assert len(set(points)) == 8
    assert np.isfinite(city.walks.walk_s(60, points)).all()
    offsets_m = network.xy_m[points] - network.xy_m[60]
    assert (offsets_m.min(axis=0) < 0).all()
    assert (offsets_m.max(axis=0) > 0).all()


def spiral(batch, end, most, radius_s):
    """Choose the points as the manual says, one at a time."""
    xy_m, nearest = batch.roads.network.xy_m, batch.roads.nearest
    around = [
        pair for pair in zip(*batch.walks.around(end), strict=True) if nearest[pair[0]] == pair[0]
    ]
    chosen = [nearest[end]]

    def gap(node):
        return min(((xy_m[node] - xy_m[other]) ** 2).sum() for other in chosen)

    while len(chosen) < most and (new := [pair for pair in around if pair[0] not in chosen]):
        within = [node for node, walk_s in new if walk_s * (most - 1) <= radius_s * len(chosen)]
        chosen.append(max(within, key=gap, default=new[0][0]))
    return chosen


@pytest.mark.parametrize("most", [1, 2, 7, 200])
@pytest.mark.parametrize(("walk_min", "delay_min"), [(8, 15), (12, 5)])
def test_the_points_are_those_of_a_plain_spiral(most, walk_min, delay_min):
    network, limits = grid(9, seed=most), {"max_walk_min": walk_min, "max_delay_min": delay_min}
    batch = batches(city_of(network, demand_of([(0, 1, 0)]), limits=limits), Insertion())[0][0]
    ends = np.arange(0, network.node_count, 7)
    for end, points in zip(ends, meeting_points(batch, ends, most), strict=True):
        assert list(points[points >= 0]) == spiral(batch, end, most, 60 * min(walk_min, delay_min))
