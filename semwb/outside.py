"""The keywords that set up a comparison with other people's implementations."""

from __future__ import annotations

import collections
import glob
import itertools
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

import attrs

from proofs.comparison.harness import Contest
from proofs.comparison.implementations import MachineRival
from proofs.comparison.tolerance import Rewrite
from semantics.definition.language import Language
from semantics.text.diagnostics import Rejected, did_you_mean, error, listed
from semantics.text.files import read_source

if TYPE_CHECKING:
    from proofs.comparison.external import OutsideRival

Commands = str | Sequence[str] | None
KINDS = ("against", "against_code", "against_compiler")
SETTINGS: dict[str, Any] = {
    "timeout": int | float,
    "tolerate": str,
    "fault_status": int | list,
    "reject_status": int | list,
    "run_with": str,
    "folder": str,
}
"""What a file of rivals may say of each, besides its command."""


class Outside(TypedDict, total=False):
    against_code: Commands
    against_compiler: Commands
    commands: Sequence[tuple[str, str]]
    """Commands of several kinds in one order, each after its keyword."""
    rivals: str | os.PathLike[str] | None
    each: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
    run_with: str | None
    rewrite: Sequence[tuple[str, str]]
    tolerate: str | None
    fault_status: int | Iterable[int] | None
    reject_status: int | Iterable[int] | None
    ill_formed: bool
    verify_code: bool


class Entry(NamedTuple):
    """One outside implementation, as the user has described it."""

    name: str
    kind: str
    command: str
    folder: Path | None = None
    settings: Mapping[str, Any] = {}


def entries_of(against: Commands, options: Outside) -> list[Entry]:
    """Return the outside implementations that some keywords name, in their order."""
    for name in options.keys() - Outside.__annotations__.keys():
        hint = did_you_mean(name, Outside.__annotations__)
        raise TypeError(f"unexpected keyword argument {name!r}{'; ' if hint else ''}{hint}")
    given: dict[str, Any] = {"against": against, **options}
    pairs = [*given.get("commands", ()), *[(k, c) for k in KINDS for c in _some(given.get(k))]]
    entries = [Entry(command, kind, command) for kind, command in pairs]
    if patterns := _some(options.get("each")):
        entries = list(_in_each(patterns, entries))
    elif len(entries) == 1 and not options.get("rivals"):
        entries = [entries[0]._replace(name="outside")]
    if file := options.get("rivals"):
        entries += _in_file(Path(file))
    return list(_told_apart(entries))


def _some(given: Any) -> list[Any]:
    return [] if given is None else [given] if isinstance(given, str | os.PathLike) else [*given]


def _in_each(patterns: Sequence[Any], entries: Sequence[Entry]) -> Iterator[Entry]:
    if not entries:
        raise error("--each needs a command to run in each folder, such as one after --against")
    folders: dict[Path, None] = {}
    for pattern in map(os.fspath, patterns):
        if not (matched := list(filter(os.path.isdir, sorted(glob.glob(pattern))))):
            raise error(f"no folder matches {pattern}")
        folders |= dict.fromkeys(Path(os.path.abspath(each)) for each in matched)
    for entry in entries:
        _check_first_word(entry.command, folders)
    # A name is what sets a folder apart: `alice`, also for `class/alice/src`.
    rows = [folder.parts for folder in folders]
    first = _shared(rows) if len(rows) > 1 else len(rows[0]) - 1
    last = _shared([row[:first:-1] for row in rows])
    for folder, row in zip(folders, rows, strict=True):
        name = "/".join(row[first : len(row) - last]) or folder.name
        for entry in entries:
            own = f"{name}: {entry.command}" if len(entries) > 1 else name
            yield entry._replace(name=own, folder=folder)


def _check_first_word(command: str, folders: Iterable[Path]) -> None:
    """Refuse `cc` for `./cc`, since it would mark the system's compiler in everyone's place."""
    first = command.split(maxsplit=1)[0] if command.strip() else ""
    if os.sep not in first and any(os.path.isfile(folder / first) for folder in folders):
        raise error(
            f"'{first}' would be sought on PATH, not in each folder", hint=f"write ./{first}"
        )


def _shared(rows: Sequence[Sequence[str]]) -> int:
    """Return the length of the beginning that some rows have in common."""
    return len(list(itertools.takewhile(lambda c: len(set(c)) == 1, zip(*rows, strict=False))))


def _in_file(path: Path) -> Iterator[Entry]:
    """Read a TOML file with a table for each submission. Keys above the first are for all."""
    try:
        tables = tomllib.loads(read_source(path).text)
    except tomllib.TOMLDecodeError as problem:
        raise error(f"cannot read {path}: {problem}", hint=EXAMPLE) from None
    named = {name: table for name, table in tables.items() if isinstance(table, dict)}
    common = _keywords({key: value for key, value in tables.items() if key not in named}, str(path))
    if not named:
        raise error(f"{path} names no submission", hint=EXAMPLE)
    for name, table in named.items():
        own = _keywords(table, where := f"{path}, [{name}]")
        kinds = [kind for kind in KINDS if kind in own] or [k for k in KINDS if k in common]
        if len(kinds) != 1:
            options = listed([kind.replace("_", "-") for kind in KINDS], "or")
            raise error(f"{where}: a submission needs one of {options}", hint=EXAMPLE)
        settings = common | own
        folder = Path(os.path.abspath(path.parent / settings.get("folder", ".")))
        yield Entry(name, kinds[0], settings[kinds[0]], folder, settings)


EXAMPLE = 'write ["alice"] on one line, and against = "python3 alice/run.py {}" on the next'


def _keywords(table: Mapping[str, Any], where: str) -> dict[str, Any]:
    known = dict.fromkeys(KINDS, str) | SETTINGS
    keywords = {key.replace("-", "_"): value for key, value in table.items()}
    for key, value in keywords.items():
        spelt = key.replace("_", "-")
        if key not in known:
            hint = did_you_mean(spelt, [each.replace("_", "-") for each in known])
            hint = "put a name that has a dot in double quotes" if isinstance(value, dict) else hint
            raise error(f"{where}: there is no setting '{spelt}'", hint=hint)
        items = value if isinstance(value, list) else []
        if not isinstance(value, known[key]) or not all(type(each) is int for each in items):
            raise error(f"{where}: {spelt} cannot be {value!r}")
    return keywords


def _told_apart(entries: Sequence[Entry]) -> Iterator[Entry]:
    seen = collections.Counter[str]()
    for entry in entries:
        seen[name := entry.name] += 1
        yield entry._replace(name=f"{name} #{seen[name]}") if seen[name] > 1 else entry


def outside_contest(
    language: Language,
    entries: Sequence[Entry],
    target: str | None,
    timeout: float,
    options: Outside,
) -> Contest:
    """Return the contest of a language's rules with some outside implementations."""
    is_class = len(entries) > 1 or any(entry.folder for entry in entries)
    if target and not any(entry.kind == "against_code" for entry in entries):
        raise error(
            "--against takes the machine's place, so --target goes only with --against-code"
        )
    if options.get("run_with") and not any(entry.kind == "against_compiler" for entry in entries):
        raise error("--run-with says how to run what --against-compiler has built")
    rivals = []
    for entry in entries:
        try:
            settings = {"timeout": timeout, **options, **entry.settings}
            rivals.append(_rival(language, entry, target, settings, is_class))
        except Rejected as rejected:
            first = rejected.diagnostics[0]
            raise (
                error(f"{entry.name}: {first.message}", hint=first.hint) if is_class else rejected
            ) from None
    return Contest(language, tuple(rivals), is_class=is_class)


def _rival(
    language: Language, entry: Entry, target: str | None, settings: dict[str, Any], is_class: bool
) -> OutsideRival:
    from proofs.comparison.external import OutsideRival, Record

    shared: dict[str, Any] = {
        "name": entry.name,
        "folder": entry.folder,
        "is_one_of_many": is_class,
    }
    shared |= {"record": Record() if is_class else None, **_tolerances(settings)}
    arguments: dict[str, Any] = {"command": entry.command, "seconds": settings["timeout"], **shared}
    if entry.kind == "against_compiler":
        from proofs.comparison.builds import CompilerRival

        return CompilerRival(**arguments, run_with=settings.get("run_with"))
    if entry.kind == "against_code":
        from proofs.comparison.listings import ListingRival

        language.target(target)
        host = MachineRival(language, target or next(iter(language.targets)))
        verifies = settings.get("verify_code", True)
        return ListingRival(**arguments, host=host, is_always_verified=verifies)
    return OutsideRival(**arguments)


def with_modes(contest: Contest, options: Outside) -> Contest:
    """Return a contest with the keywords that are about all its rivals."""
    first = contest.rivals[0]
    if not first.is_outside and (_tolerances(options) or options.get("run_with")):
        raise error("a tolerance or an exit status is for --against, or another outside command")
    is_own = isinstance(first, MachineRival) or bool(first.passes())
    for keyword, purpose in (("ill_formed", "to reject the programs"), ("rewrite", "to even out")):
        if options.get(keyword) and is_own:
            flag, hint = (
                keyword.replace("_", "-"),
                "give --against, another of its kind, or --versus",
            )
            raise error(f"--{flag} needs another implementation {purpose}", hint=hint)
    rewrites = tuple(Rewrite(*pair) for pair in options.get("rewrite", ()))
    return attrs.evolve(contest, ill_formed=options.get("ill_formed", False), rewrites=rewrites)


def _tolerances(options: Mapping[str, Any]) -> dict[str, Any]:
    settings = {
        "tolerance": options.get("tolerate"),
        "fault_statuses": _statuses(options.get("fault_status")),
        "reject_statuses": _statuses(options.get("reject_status")),
    }
    return {name: value for name, value in settings.items() if value is not None}


def _statuses(some: int | Iterable[int] | None) -> tuple[int, ...] | None:
    return None if some is None else (some,) if isinstance(some, int) else tuple(some)
