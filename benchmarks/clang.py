"""Clang's campaigns, and the unsound folding of the book's Appendix C, planted."""

from __future__ import annotations

import semwb
from benchmarks.campaigns import judged
from benchmarks.common import Figures
from languages.clang.compiler import ClangCompiler
from languages.clang.frames import Frame
from languages.clang.syntax import Expression


class DropsAnything(ClangCompiler):
    """`F * 0` becomes 0, and F is never called."""

    def can_drop(self, e: Expression, frame: Frame) -> bool:
        return True


def campaigns() -> Figures:
    for optimize in (False, True):
        report = semwb.fuzz("clang", 20_000, jobs=2, optimize=optimize)
        met, line = judged(report)
        yield met, f"{'optimised' if optimize else 'plain'} {line}"


def folding() -> Figures:
    language = semwb.language("clang").extend("planted", compiler=DropsAnything)
    for seed in range(5):
        report = semwb.fuzz(language, 1000, seed=seed, optimize=True, stop_after=1)
        lines = [finding.program.source.count("\n") for finding in report.findings]
        yield (
            bool(lines),
            f"seed {seed}: found at program {report.generated}, shrunk to lines {lines}",
        )
