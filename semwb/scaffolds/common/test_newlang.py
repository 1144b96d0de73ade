from pathlib import Path

from semwb.testing import EquivalenceSuite


class TestDefinition(EquivalenceSuite):
    language = Path(__file__).parent
    seed = 0
