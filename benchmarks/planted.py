"""How well the harness finds bugs that were put there."""

from __future__ import annotations

import semwb
from benchmarks.common import Figures, spread
from languages.epl import syntax as s
from languages.epl.compiler import EplCompiler, Frame

SEEDS = range(20)


class LinkToCaller(EplCompiler):
    """Wrong unless the callee is declared in the caller's own block."""

    def Call(self, c: s.Call, frame: Frame) -> None:
        self.emit("CALL", frame[c.name].entry, 0, frame[c.name].size)


class LinkOneLevelAtMost(EplCompiler):
    """Wrong only when a nested procedure calls one from two or more levels out."""

    def Call(self, c: s.Call, frame: Frame) -> None:
        routine = frame[c.name]
        self.emit("CALL", routine.entry, min(frame.level - routine.level, 1), routine.size)


def static_link() -> Figures:
    for bug in (LinkToCaller, LinkOneLevelAtMost):
        language = semwb.language("epl").extend("planted", compiler=bug)
        reports = [semwb.fuzz(language, 1000, seed=seed, stop_after=1) for seed in SEEDS]
        needed = [report.generated for report in reports]
        lines = [report.findings[0].program.source.count("\n") for report in reports]
        yield max(needed) <= 50, f"{bug.__name__}: found at program {spread(needed)}"
        yield max(lines) <= 10, f"{bug.__name__}: shrunk to lines {spread(lines)}"
