from pathlib import Path

import pytest

import semwb

HERE = Path(__file__).parent


@pytest.mark.parametrize("name", ["fj", "records", "ml", "system-f"])
def test_it_is_sound(name):
    report = semwb.test(HERE / name, 200, properties="Soundness")
    assert (report.verdict, report.thin) == ("holds", [])
