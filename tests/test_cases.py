from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
SOURCES = sorted([*CASES.glob("*/*.epl"), *CASES.glob("*/*.expr"), *CASES.glob("*/*.euler")])
CODE = sorted([*CASES.glob("*/*.am"), *CASES.glob("*/*.ps")])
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


@pytest.mark.parametrize("listing", sorted(CASES.glob("*/*.code")), ids=lambda path: path.name)
def test_listing(cli, listing):
    [source] = [case for case in SOURCES if case.with_suffix(".code") == listing]
    assert cli("compile", source).out == listing.read_text()
