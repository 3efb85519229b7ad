"""Changes to two routes that meet. They mostly keep the links in use, and change who transfers."""

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.annealing.moves import Moves, fit, route_through, take
from mixnet_plugins.designers.annealing.rows import is_same, place_of, shift
from mixnet_plugins.designers.draws import below, heads


@leaf_kernel
def propose_pair(moves: Moves, routes: Array, chosen: int) -> int:
    """Return the second route, with the new two in `moves.new` and `moves.partner`, or else -1."""
    one, two, draws = moves.new, moves.partner, moves.draws
    one_size = take(moves, routes[chosen], one)
    one_place = one_size - 1 if below(draws, 3) == 0 else below(draws, one_size)
    second = route_through(moves, routes, one[one_place], chosen)
    if second < 0:
        return -1
    two_size = take(moves, routes[second], two)
    two_place = place_of(two, two_size, one[one_place])
    if one_place == one_size - 1 and two_place == 0:
        one_size, two_size = _hand_over(moves, one_size, two_size)
    else:
        for offset in range(max(one_size - one_place, two_size - two_place)):
            here, there = one_place + offset, two_place + offset
            one[here], two[there] = two[there], one[here]
        one_size, two_size = one_place + two_size - two_place, two_place + one_size - one_place
    one_size, two_size = _mended(moves, one, one_size), _mended(moves, two, two_size)
    if min(one_size, two_size) < moves.min_nodes:
        return -1
    is_old = is_same(one, routes[chosen], one_size) or is_same(two, routes[chosen], two_size)
    return -1 if is_old else second


@inline_kernel
def _hand_over(moves: Moves, one_size: int, two_size: int) -> tuple[int, int]:
    """The first route ends where the second starts, and takes over some of its links."""
    count = 1 if heads(moves.draws) else 1 + below(moves.draws, two_size - 1)
    for offset in range(count):
        moves.new[one_size + offset] = moves.partner[1 + offset]
    shift(moves.partner, count, two_size, -count)
    return one_size + count, two_size - count


@leaf_kernel
def _mended(moves: Moves, route: Array, size: int) -> int:
    """End a route before it returns to a node, and bring it within the limits."""
    for stop in range(size):
        if place_of(route, stop, route[stop]) >= 0:
            size = stop
            break
    wanted = min(max(size, moves.min_nodes), moves.max_nodes)
    return fit(moves, route, size, moves.max_nodes if moves.fills else wanted)
