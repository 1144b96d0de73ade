from pathlib import Path

import pytest

import semwb
from semwb.testing import EquivalenceSuite

HERE = Path(__file__).parent


class TestParameters(EquivalenceSuite):
    language = HERE
    seed = 0
    least_nodes = 80


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("proc P(a, b); skip; P(1)", r"one argument for each of \(a, b\)"),
        ("proc P(var a); skip; P(x + 1)", "needs a variable"),
        ("const c = 1; proc P(var a); skip; P(c)", "cannot be passed by reference"),
        ("proc P(a); var a; skip; P(1)", "declared twice"),
    ],
)
def test_static_rules(text, message):
    with pytest.raises(semwb.Rejected, match=message):
        semwb.parse(f"in/out x; {text}.", HERE)
