from pathlib import Path

import pytest

import semwb


@pytest.mark.parametrize("base", ["epl", "clang", "kize"])
def test_the_two_definitions_of_unless_agree(base):
    report = semwb.fuzz(Path(__file__).with_name(f"{base}_unless.py"), 100)
    assert report.disagreements == 0 and report.compared >= 85
    assert [rule for rule in report.unreached_rules if "Unless" in rule] == []
