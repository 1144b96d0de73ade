from pathlib import Path

import semwb
from semwb.testing import EquivalenceSuite

HERE = Path(__file__).parent


class TestRepeat(EquivalenceSuite):
    language = HERE
    seed = 0
    least_nodes = 80


def test_the_body_runs_at_least_once():
    program = semwb.load(HERE / "digits.epl", HERE)
    assert [semwb.run(program, f"{n} 0").output.split()[-1] for n in (0, 7, 1000)] == [
        "1",
        "1",
        "4",
    ]
