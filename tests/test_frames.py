import pytest

from mixnet.frames import with_room_for_frames

CALLS = 5_000


def loop_at_each_depth(depth):
    for _ in range(CALLS):
        (lambda: None)()
    return loop_at_each_depth(depth - 1) + 1 if depth else 0


def test_no_depth_of_calls_asks_the_system_for_memory_each_time():
    resource = pytest.importorskip("resource")
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    assert with_room_for_frames(loop_at_each_depth)(depth=400) == 400
    assert resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before < CALLS / 2
