from mixnet_corridors import Corridors

import mixnet.testing


def test_it_keeps_the_rules_on_every_small_city():
    mixnet.testing.check_designer(Corridors(min_load_per_h=1))


def test_a_line_needs_its_load():
    # Twelve riders ride 59 blocks in an hour, and the whole street is 12 blocks there and back.
    problem = mixnet.testing.problem("designer", "street", settings={"limits.max_walk_min": 0})
    (line,) = Corridors(min_load_per_h=4.9).design(problem)
    assert sorted(problem.network.ids[line.nodes]) == list("abcdefg")
    assert Corridors(min_load_per_h=5).design(problem) == []
