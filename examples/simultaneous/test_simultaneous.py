from pathlib import Path

import semwb
from semwb.testing import EquivalenceSuite

HERE = Path(__file__).parent


class TestSimultaneous(EquivalenceSuite):
    language = HERE
    seed = 0
    examples = 10
    programs = 100


def test_only_the_simultaneous_let_swaps():
    programs = [semwb.load(HERE / "swap.expr", language) for language in ("expr", HERE)]
    assert [semwb.run(program).output for program in programs] == ["22\n", "21\n"]


def test_a_campaign_tells_the_two_lets_apart():
    assert semwb.fuzz("expr", 20, versus=HERE).disagreements > 0
