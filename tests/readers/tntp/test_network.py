import numpy as np
import pytest

from mixnet import InputError
from readers.by_name import driven, zones_of

TNTP = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 6
<END OF METADATA>
~ Tail Head Capacity Length (km) Free Flow Time (min) B Power Speed Toll Type ;
1 3 900 1 0.1 0.15 4 0 0 3 ;
4 1 900 1 0.1 0.15 4 0 0 3 ;
2 3 900 1 2 0.15 4 0 0 1 ;
3 2 900 1 2 0.15 4 0 0 1 ;
2 4 900 1 3 0.15 4 0 0 1 ;
4 2 900 1 3 0.15 4 0 0 1;
"""

TNTP_NODES = "Node\tX\tY\t;\n1\t0\t0\t;\n2\t50\t50\t;\n3\t50\t0\t;\n4\t0\t50\t;\n"


@pytest.mark.parametrize("name", ["", "t_net.tntp.gz"])
def test_tntp_centroids_are_left_to_walkers(streets, name):
    found = streets({"t_net.tntp.gz": TNTP, "t_node.tntp": TNTP_NODES}, name)
    assert driven(found) == {"23": 120, "32": 120, "24": 180, "42": 180}
    assert zones_of(found) == {"1": "34", "2": "2"}
    assert (found.length_m.tolist(), np.ptp(found.x)) == ([1000] * 6, 1000)


@pytest.mark.parametrize(
    ("net", "nodes", "message"),
    [
        (TNTP, "", "no coordinates beside it. Add a _node.tntp"),
        (TNTP.replace(" (km)", ""), TNTP_NODES, "Set network.length_unit"),
        (TNTP.replace("LINKS> 6", "LINKS> 7"), TNTP_NODES, "lists 6 links"),
        (TNTP.replace("2 4 900", "2 5 900"), TNTP_NODES, "line 11.*'5' is not a node"),
        (TNTP, '{"type": "Point"}', "not a GeoJSON collection"),
    ],
)
def test_bad_tntp_is_refused_with_the_fix(streets, net, nodes, message):
    with pytest.raises(InputError, match=message):
        streets({"t_net.tntp": net, "t_node.tntp": nodes})


@pytest.mark.parametrize(("plain", "saved"), [("\n", "\r"), ("h (km)", "h\u00a0(km)")])
def test_tntp_reads_the_same_as_other_programs_save_it(streets, plain, saved):
    found = streets({"t_net.tntp": TNTP.replace(plain, saved), "t_node.tntp": TNTP_NODES})
    assert (driven(found)["23"], found.length_m[0]) == (120, 1000)


def test_tntp_passes_over_flows_and_takes_bare_nodes_on_a_small_plane(streets):
    flows = "<NUMBER OF NODES> -1\n<NUMBER OF LINKS> -1\n1 3 5 0.1 ;\n"
    nodes = "1 0.5 0.5\n2 0.75 0.75\n3 0.75 0.5\n4 0.5 0.75\n"
    found = streets({"t_net.tntp": TNTP, "t_flow.tntp": flows, "t_node.tntp": nodes})
    assert (found.crs, np.ptp(found.x), driven(found)["23"]) == (None, 1000, 120)
