from pathlib import Path

import semwb

HERE = Path(__file__).parent


def test_its_properties_hold():
    assert semwb.test(HERE, 100).verdict == "holds"


def test_a_term_with_a_normal_form_and_a_cycle():
    found = semwb.reduction_graph(semwb.load(HERE / "examples/omega.untyped", HERE))
    assert [str(found.graph.nodes[n]["term"]) for n in found.normal_forms] == ["w"]
    assert (len(found.graph), found.cycles[0], found.unfinished) == (5, [0], set())
