from pathlib import Path

import semwb
from semwb.testing import EquivalenceSuite


class TestPipeline(EquivalenceSuite):
    language = Path(__file__).parent
    seed = 0


class TestConversionAlone(EquivalenceSuite):
    language = semwb.language(Path(__file__).parent).for_pass("convert")
    seed = 0
