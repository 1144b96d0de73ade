"""How many syntax errors a slip gets, in every bundled language."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import semwb
from benchmarks.common import Figures
from semantics.runtime.choices import Choices, Seeded
from semantics.syntax.parser import recovering
from semantics.text.source import Source
from semwb import registry

Programs = list[tuple[str, list[tuple[int, int]]]]
APART = 10
"""Slips are separate if this many tokens lie between one's error and the next slip."""


def programs(language: semwb.Language, paths: Iterable[Path]) -> Programs:
    """Return the text of each file with the places of its tokens."""
    found = []
    for path in paths:
        text, parser = path.read_text(encoding="utf-8"), language.parser
        scannable = parser.builder(Source("program", text), parser.constructors).scannable()
        tokens: Any = parser.lark.lex(scannable)
        found.append((text, [(token.start_pos, token.end_pos) for token in tokens]))
    return [(text, places) for text, places in found if places]


def slipped(text: str, place: tuple[int, int], doubled: bool) -> str:
    start, end = place
    return f"{text[:start]} {f'{text[start:end]} ' * 2 * doubled}{text[end:]}"


def errors(language: semwb.Language, text: str) -> list[int]:
    """Return the offset of each error that parsing gives."""
    try:
        with recovering():
            language.parse(text)
    except semwb.Rejected as rejected:
        return [each.span.start for each in rejected.diagnostics if each.span]
    return []


def single_slips(language: semwb.Language, valid: Programs, choices: Choices) -> Iterator[int]:
    """Yield the number of errors of programs that one dropped or doubled token breaks."""
    while True:
        text, places = choices.pick(valid)
        if found := errors(language, slipped(text, choices.pick(places), choices.chance(0.5))):
            yield len(found)


def triple_slips(
    language: semwb.Language, valid: Programs, choices: Choices, tries: int
) -> Iterator[int]:
    """Yield the number of errors of programs with three separate slips, each an error alone."""
    for _ in range(tries):
        text, places = choices.pick(valid)
        broken, limit, count = text, len(places), 0
        for at in sorted(choices.sample(range(len(places)), 12), reverse=True):
            doubled = choices.chance(0.5)
            if at < limit and count < 3:
                alone = errors(language, slipped(text, places[at], doubled))
                if alone and (not count or alone[0] < places[limit][0]):
                    broken, limit = slipped(broken, places[at], doubled), at - APART
                    count += 1
        if count == 3:
            yield len(errors(language, broken))


def slips() -> Figures:
    for name in registry.BUNDLED:
        language = semwb.language(name)
        with tempfile.TemporaryDirectory() as folder:
            generated = semwb.generate(language, 20, folder, vary=False)
            valid = programs(language, [*language.example_files(), *generated])
        once = list(itertools.islice(single_slips(language, valid, Seeded(name)), 500)).count(1)
        yield once >= 450, f"{name}: {once} of 500 programs with one slip get one error"
        threes = list(triple_slips(language, valid, Seeded(name), 100))
        right, more = threes.count(3), sum(count > 3 for count in threes)
        line = f"{name}: {right} of {len(threes)} with three slips get three, and {more} get more"
        yield right >= 0.9 * len(threes), line
