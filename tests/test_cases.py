from pathlib import Path

import pytest

from semwb import registry

CASES = Path(__file__).parent / "cases"
SOURCES = [path for path in sorted(CASES.glob("*/*")) if path.suffix in registry.SUFFIXES]
CODE = [path for path in sorted(CASES.glob("*/*")) if path.suffix in registry.MACHINE_SUFFIXES]
CODE = [path for path in CODE if path.suffix != ".bytes"]
LISTED = [case for case in SOURCES if case.with_suffix(".code").exists()]
RUNS = [(case, side) for case in SOURCES for side in ("reference", "machine")]
RUNS += [(case, "machine") for case in CODE]


def beside(case, suffix, default=""):
    path = case.with_suffix(suffix)
    return path.read_text() if path.exists() else default


@pytest.mark.parametrize(("case", "side"), RUNS, ids=lambda value: getattr(value, "name", value))
def test_result(cli, case, side):
    ran = cli("run", case, "--on", side, stdin=beside(case, ".in").encode())
    assert (ran.status, ran.out) == (int(beside(case, ".exit", "0")), beside(case, ".out"))
    assert bool(ran.err) == bool(ran.status)


@pytest.mark.parametrize("case", LISTED, ids=lambda path: path.name)
def test_listing(cli, case):
    assert cli("compile", case).out == beside(case, ".code")
