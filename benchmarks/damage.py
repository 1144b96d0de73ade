"""Seeded, damaged versions of valid files, for every reader: languages, listings and rules."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import semwb
from benchmarks.common import ROOT, Figures
from machines.core.flow_graph import dot
from proofs.comparison.watchdog import watchdog
from semantics.runtime.choices import Choices, Seeded
from semwb import api, registry

STEPS = 3000
STRAYS = [
    *"()[]{}'\"`;:,.=<>+-*/\\#%@^_|&~?$ \n\t\r\f\0",
    *["(*", "*)", "--", "|-", "=>", "é", "−", "“", "’", "\u2028", "\ufeff", "²", "٣", "😀"],
    *["0", "-1", "1e999", "0x", "1.", "00", "9" * 30, "9" * 5000, "(" * 300, "a" * 3000],
]
KINDS = [*registry.BUNDLED, *[f"code:{name}" for name in registry.MACHINES], "rules"]
Sample = tuple[str, str | None, str]
"""A file's suffix, its language and its text."""


def samples(kind: str) -> list[Sample]:
    if kind == "rules":
        own = {name: semwb.language(name).rules[-1].text for name in registry.BUNDLED}
        return [(".rules", name, text) for name, text in own.items() if len(text) < 7000]
    if kind in registry.BUNDLED:
        paths = semwb.language(kind).example_files()
        return [(path.suffix, kind, path.read_text(encoding="utf-8")) for path in paths]
    machine = registry.machine(kind.removeprefix("code:"))
    cases = [p for p in sorted(ROOT.glob("tests/cases/*/*")) if p.suffix in machine.suffixes[:1]]
    texts = [path.read_text(encoding="utf-8") for path in cases] + list(_listings(machine.name))
    return [(machine.suffixes[0], None, text) for text in texts or ["RCstI 1\nRDup\nRAdd\n"]]


def _listings(machine: str) -> Iterator[str]:
    for language in map(semwb.language, registry.BUNDLED):
        for target in language.targets:
            if getattr(language.target(target), "machine").name == machine:  # noqa: B009
                for path in language.example_files()[:3]:
                    yield semwb.compile(semwb.load(path, language), target=target).listing()


def damaged(text: str, choices: Choices) -> bytes:
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(choices.pick((1, 1, 1, 2, 5))):
        at, other = choices.below(len(tokens) + 1), choices.pick(tokens or [""])
        alike = [t for t in tokens if t.isalnum() and t.isdigit() == other.isdigit()] or [""]
        match choices.below(8):
            case 0:
                del tokens[at : at + choices.pick((1, 1, 3, 20))]
            case 1:
                tokens[at:at] = [other]
            case 2:
                tokens[at : at + choices.below(2)] = [choices.pick(STRAYS)]
            case 3:
                tokens[at:at] = tokens[at : at + choices.pick((1, 5, 30))]
            case 4:
                del tokens[at:]
            case _:  # a word for a word, which often still parses
                words = [i for i, token in enumerate(tokens) if token in alike]
                for i in choices.sample(words, 1):
                    tokens[i] = choices.pick(alike if choices.chance(0.8) else STRAYS[-10:])
    data = bytearray("".join(tokens).encode())
    if data and choices.chance(0.05):
        data[choices.below(len(data))] = choices.below(256)
    return bytes(data)


def complaint(path: Path, language: str | None) -> str | None:
    """What is wrong with the way that a file is taken: anything but a run or a located message."""
    try:
        with watchdog(0):
            if path.suffix == ".rules":
                raise semwb.Rejected(*semwb.check(path, language))
            return _about_running(api.load_any(path, language))
    except semwb.Rejected as rejected:
        placeless = [d.message for d in rejected.diagnostics if not d.span]
        of_the_whole = ("is not a text file", "no rule", "need a judgment", "does not fit")
        str(rejected)
        return next((m for m in placeless if not any(words in m for words in of_the_whole)), None)
    except Exception as exception:
        return f"{type(exception).__name__}: {exception}"


def _about_running(loaded: semwb.Program | semwb.Code) -> str | None:
    if isinstance(loaded, semwb.Code):
        loaded.listing(), dot(loaded), semwb.verify(loaded)
        outcome = semwb.run(loaded, "3 4", steps=STEPS)
        return outcome.explanation() if outcome.ending is semwb.Ending.DEFECT else None
    given = loaded.language.inputs().edges(loaded.tree)[-1]
    report = semwb.diff(loaded, given, steps=STEPS)
    return semwb.describe(report) if report.disagreements else None


def complaints(kind: str, count: int, folder: Path, seed: int = 0) -> Iterator[str]:
    valid = samples(kind)
    for number in range(count):
        choices = Seeded(f"{kind} {seed} {number}")
        suffix, language, text = choices.pick(valid)
        path = folder / f"damaged{suffix}"
        path.write_bytes(damaged(text, choices))
        if found := complaint(path, language):
            yield f"{kind}, file {number}: {found[:600]}"


def readers() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        for kind in KINDS:
            found = list(complaints(kind, 2000, Path(folder), seed=1))
            yield not found, f"{kind}: {len(found)} of 2,000 mishandled {' '.join(found[:3])}"
