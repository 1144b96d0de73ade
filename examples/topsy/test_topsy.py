from pathlib import Path

import semwb
from semwb.testing import EquivalenceSuite

HERE = Path(__file__).parent


class TestTopsy(EquivalenceSuite):
    language = HERE
    seed = 0
    examples = 20
    programs = 150
    options = {"target": "display"}


def test_a_topsy_program_is_a_clang_program():
    topsy, clang = semwb.load(HERE / "examples/mean.topsy", HERE), semwb.language("clang")
    assert clang.parse(clang.show(topsy.tree)) == topsy.tree
    assert semwb.fuzz("clang", 10, versus=HERE).disagreements == 0
