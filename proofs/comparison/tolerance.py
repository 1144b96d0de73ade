"""Overlooks differences in the form of two outputs, when the user asks for that."""

from __future__ import annotations

import re
from collections.abc import Sequence

import attrs

from semantics.runtime.outcomes import Outcome
from semantics.text.diagnostics import error

Pieces = list[tuple[int, str]]
"""The parts of a text that count, each with its offset."""


def _lines(text: str) -> Pieces:
    """Return the lines without the white space at their ends, and no empty ones at the very end."""
    lines = re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text.rstrip())
    return [(line.start(), line[0].rstrip()) for line in lines]


def _words(text: str) -> Pieces:
    return [(word.start(), word[0]) for word in re.finditer(r"\S+", text)]


PIECES = {"line-ends": _lines, "space": _words}
"""The tolerances, the mildest first."""


def aligned(output: str, expected: str, tolerance: str | None) -> str:
    """Return an output with the layout of the expected one, as far as the two are alike."""
    if tolerance is None or output == expected:
        return output
    ours, theirs = PIECES[tolerance](expected), PIECES[tolerance](output)
    alike = 0
    while alike < min(len(ours), len(theirs)) and ours[alike][1] == theirs[alike][1]:
        alike += 1
    if alike == len(ours) == len(theirs):
        return expected
    common = expected[: ours[alike][0]] if alike < len(ours) else expected
    return common + (output[theirs[alike][0] :] if alike < len(theirs) else "")


def tolerance_that_helps(output: str, expected: str) -> str | None:
    """Return the mildest tolerance under which two different outputs are alike, if any is."""
    helping = (name for name in PIECES if aligned(output, expected, name) == expected)
    return next(helping, None) if output != expected else None


@attrs.frozen
class Rewrite:
    """A substitution for both outputs, as given to `--rewrite`. `^` and `$` match at each line."""

    pattern: str
    text: str

    def __attrs_post_init__(self) -> None:
        try:
            self("")
        except (re.error, IndexError) as problem:
            raise error(f"cannot rewrite {self}: {problem}") from None

    def __call__(self, output: str) -> str:
        return re.sub(self.pattern, self.text, output, flags=re.MULTILINE)

    def __str__(self) -> str:
        return f"'{self.pattern}' to '{self.text}'"


def rewritten(outcome: Outcome, rewrites: Sequence[Rewrite]) -> Outcome:
    """Return an outcome with its output rewritten. If the run was cut, only whole lines count."""
    output = outcome.output
    output = output if outcome.finished else output[: output.rfind("\n") + 1]
    for rewrite in rewrites:
        output = rewrite(output)
    return attrs.evolve(outcome, output=output)
