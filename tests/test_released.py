"""What was made with an earlier release, as it wrote it, still loads and runs."""

import shlex
import shutil
from pathlib import Path

import pytest

import semwb

STORED = Path(__file__).parent / "released" / "version-1"
LISTINGS = [p for p in sorted((STORED / "listings").iterdir()) if p.suffix not in (".in", ".out")]


@pytest.mark.parametrize("name", ["tally", "epl-mod", "expr-neg", "repeat.py"])
def test_a_definition(name):
    assert semwb.check(STORED / name) == []
    report = semwb.fuzz(STORED / name, 30, vary=False)
    assert report.disagreements == 0 and report.agreed >= 25


@pytest.mark.parametrize("path", LISTINGS, ids=lambda path: path.suffix)
def test_a_listing(cli, path):
    ran = cli("run", path, "--input-file", path.with_suffix(".in"))
    status = 3 if path.name.startswith(("dangling", "deadlock")) else 0
    assert (ran.status, ran.out) == (status, path.with_suffix(".out").read_text())


def test_a_finding(cli, tmp_path):
    shutil.copytree(STORED / "findings", tmp_path / "findings")
    [replay] = (tmp_path / "findings").glob("*.replay")
    ran = cli(*shlex.split(replay.read_text())[1:])
    assert ran.status == 1 and "DIFFER" in ran.out


@pytest.mark.parametrize("name", ["Soundness", "Substitution"])
def test_a_saved_case_of_a_property(cli, tmp_path, name):
    shutil.copytree(STORED.with_name("version-2"), tmp_path, dirs_exist_ok=True)
    [replay] = (tmp_path / "cases").glob(f"*-{name}-*.replay")
    ran = cli(*shlex.split(replay.read_text())[1:])
    assert ran.status == 1 and f"{name} fails" in ran.out
