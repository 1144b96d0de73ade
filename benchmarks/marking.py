"""A made-up class of 40 is marked rightly, and at little cost to semwb itself."""

from __future__ import annotations

import contextlib
import os
import runpy
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import semwb
from benchmarks.common import ROOT, Figures
from proofs.campaigns.marking import columns_of

STUDENTS, PROGRAMS, MOST_COST = 40, 200, 3
RECORDED = "sh -c 'cat listings/$(md5sum < $0 | cut -c1-32)' {}"
"""A command that prints what a submission has printed before, without starting Python."""


def _enrolled(folder: Path) -> dict[str, str]:
    enrol = runpy.run_path(str(ROOT / "examples/student/enrol.py"))["enrol"]
    planted: dict[str, str] = enrol(folder, STUDENTS)
    return planted


def _marked(pattern: Path, command: str, **options: Any) -> Any:
    return semwb.fuzz("epl", PROGRAMS, each=pattern, against_code=command, portable=True, **options)


def whole_class() -> Figures:
    """This takes about half an hour on two cores, nearly all of it in starting Python."""
    with tempfile.TemporaryDirectory() as folder:
        planted, jobs = _enrolled(Path(folder)), os.cpu_count() or 1
        report = _marked(Path(folder, "*"), f"{sys.executable} compile.py {{}}", jobs=jobs)
    right = {name for name, mistake in planted.items() if mistake == "none"}
    clean = {rival.name for rival in report.rivals if rival.agreed == PROGRAMS}
    yield clean == right, f"{len(clean)} submissions are clean, and {len(right)} are right"
    columns = [set(column.findings) for column in columns_of(report.rivals)]
    mistakes = {mistake for mistake in planted.values() if mistake != "none"}
    makers = [{name for name in planted if planted[name] == mistake} for mistake in mistakes]
    exact = sum(group in columns for group in makers)
    own = f"{exact} of {len(mistakes)} mistakes have a column with just their submissions"
    yield exact == len(mistakes), f"{own}; {len(columns)} columns, in {report.seconds:.0f} s"


def own_time() -> Figures:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        planted = _enrolled(folder / "class")
        # The programs do not depend on the submissions, so a first run can collect them.
        (kept := folder / "programs").mkdir()
        _marked(kept, "sh -c 'cp $0 $(md5sum < $0 | cut -c1-32)' {}", shrink=False)
        programs = {path.name: semwb.load(path, "epl") for path in kept.iterdir()}
        for name in planted:
            _record(folder / "class" / name, programs)
        one, forty = [_seconds(folder / "class" / each) for each in ("student-04", "*")]
    figures = (
        f"{forty:.1f} s for {STUDENTS} submissions, {forty / one:.2f} times that for a right one"
    )
    yield forty <= MOST_COST * one, f"semwb's own processor time is {figures}"


def _record(submission: Path, programs: Mapping[str, semwb.Program]) -> None:
    compiler = runpy.run_path(str(submission / "compile.py"))["StudentCompiler"]
    (submission / "listings").mkdir()
    for name, program in programs.items():
        with contextlib.suppress(NotImplementedError):  # so `cat` fails, as the submission does
            (submission / "listings" / name).write_text(compiler.translate(program.tree).listing())


def _seconds(pattern: Path) -> float:
    began = time.process_time()
    _marked(pattern, RECORDED, shrink=False)
    return time.process_time() - began
