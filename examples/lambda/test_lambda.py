from pathlib import Path

from semwb.testing import EquivalenceSuite


class TestLambda(EquivalenceSuite):
    language = Path(__file__).parent
    seed = 0
    least_nodes = 80
