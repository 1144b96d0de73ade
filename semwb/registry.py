"""Finds languages and machines: by name, by path, or by the extension of a file."""

from __future__ import annotations

import contextlib
import functools
import importlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from machines.core.machine import Machine
from proofs.comparison.implementations import compiler_of
from semantics.definition.language import Language, Origin
from semantics.text.diagnostics import did_you_mean, error, listed
from semwb.folders import declared_in
from semwb.freshness import Folder
from semwb.loader import loading, read_definition
from semwb.shadowing import shadow_of

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

LanguageLike = Language | str | os.PathLike[str]

ENTRY_POINTS = "semwb.languages"

# Spelt out here so that only the language in use is imported.
BUNDLED = {
    "epl": "languages.epl",
    "epl-shortcircuit": "languages.epl.shortcircuit",
    "expr": "languages.expr",
    "euler": "languages.euler",
    "euler-plus": "languages.euler.plus",
    "clang": "languages.clang",
    "clang-8bit": "languages.clang_8bit",
    "calc": "languages.calc",
    "kize": "languages.kize",
    "skeme": "languages.skeme",
    "oneaddr": "languages.oneaddr",
    "c": "languages.c",
}
SUFFIXES = {
    ".epl": "epl",
    ".expr": "expr",
    ".eul": "euler",
    ".euler": "euler",
    ".cln": "clang",
    ".cl8": "clang-8bit",
    ".calc": "calc",
    ".kize": "kize",
    ".scm": "skeme",
    ".infix": "oneaddr",
    ".c": "c",
}
MACHINE_SUFFIXES = {
    ".am": "am",
    ".sm": "sm",
    ".bytes": "sm",
    ".idx": "indexed",
    ".rpn": "rpn",
    ".ps": "ps",
    ".eam": "euler",
    ".stk": "stk",
    ".disp": "display",
    ".link": "linked",
    ".asm": "acc",
    ".k": "kbox",
    ".oac": "oac",
    ".s": "rv64",
}
MACHINES = {name: f"machines.{name}" for name in MACHINE_SUFFIXES.values()}


def language(which: LanguageLike) -> Language:
    """Return the language with this name or definition path. Loading it runs its Python."""
    if isinstance(which, Language):
        return which
    name = os.fspath(which)
    if isinstance(which, str) and (name in BUNDLED or name in _installed()):
        return _by_name(name)
    if name and os.path.exists(name):
        return from_path(name)
    if name.endswith(".py") or os.sep in name:
        raise error(f"there is no definition at {name}")
    known = f"the languages are {listed(languages())}; the path of a definition will do too"
    raise error(f"there is no language '{name}'", hint=did_you_mean(name, languages()) or known)


def languages() -> list[str]:
    """The names of the bundled languages, and of those that installed packages provide."""
    return list(dict.fromkeys([*BUNDLED, *_installed()]))


@functools.cache
def _installed() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=ENTRY_POINTS)}


@functools.cache
def _by_name(name: str) -> Language:
    if name in BUNDLED and (hidden := shadow_of("languages")):
        raise error(hidden)
    return _load(name)


@functools.cache
def _folder(path: Path) -> Folder:
    return Folder(path)


def from_path(where: str | Path, bare: bool = False) -> Language:
    """Return the definition at a path, loading it again if one of its files has changed.

    If `bare`, a folder without a `language.py` is loaded without its passes and compilers.
    """
    reference = os.path.realpath(where)
    path, key = Path(reference), (reference, bare)
    folder = _folder(path if path.is_dir() else path.parent)
    folder.refresh()
    try:
        if key not in folder.languages:
            with folder.recording(), _not_again(key):
                loaded = _load(reference, bare)
                if any("%import" in grammar.text for grammar in loaded.grammar):
                    _ = loaded.parser  # which reads the imported files
            folder.languages[key] = loaded
    finally:
        folder.report_use()
    return folder.languages[key]


_under_way: set[tuple[str, bool]] = set()


@contextlib.contextmanager
def _not_again(key: tuple[str, bool]) -> Iterator[None]:
    if key in _under_way:
        hint = "a language that its base's passes lead to says `differs from`, and not `extends`"
        raise error(f"the definition {key[0]} extends itself, or leads back to itself", hint=hint)
    _under_way.add(key)
    try:
        yield
    finally:
        _under_way.discard(key)


def _load(reference: str, bare: bool = False) -> Language:
    with loading(reference):
        if reference in BUNDLED:
            found: object = importlib.import_module(BUNDLED[reference])
        elif reference in _installed():
            found = _installed()[reference].load()
        else:
            found = declared_in(Path(reference), bare) or read_definition(Path(reference))
    definition = getattr(found, "language", found)
    if not isinstance(definition, Language):
        hint = 'end it with: language = semwb.language("epl").extend(...)'
        raise error(f"{reference} does not set `language` to a Language", hint=hint)
    return attrs.evolve(definition, origin=Origin(language, reference))


def machine(name: str) -> Machine:
    found: Machine = importlib.import_module(MACHINES[name]).machine
    return found


def reader_of(
    path: str | os.PathLike[str], lang: LanguageLike | None, target: str | None = None
) -> Language | Machine:
    """Return the language or machine that a file is written for, judged by `lang` and its suffix.

    If `lang` names a language and the suffix belongs only to one of its target machines, return
    that machine.
    """
    suffix = Path(path).suffix.lower()
    if isinstance(lang, str) and lang in MACHINES and lang not in BUNDLED:
        return machine(lang)
    if lang is not None:
        chosen = language(lang)
        machines = [
            compiler_of(chosen, name).machine for name in ([target] if target else chosen.targets)
        ]
        return next(
            (m for m in machines if suffix in m.suffixes and suffix not in chosen.suffixes), chosen
        )
    if suffix in SUFFIXES:
        return language(SUFFIXES[suffix])
    if suffix in MACHINE_SUFFIXES:
        return machine(MACHINE_SUFFIXES[suffix])
    for name in _installed():
        if suffix in map(str.lower, language(name).suffixes):
            return language(name)
    if suffix == ".atg":
        raise error(f"{path} is a grammar, not a program", hint=f"try `semwb grammar {path}`")
    known = listed([*SUFFIXES, *MACHINE_SUFFIXES])
    what = f"the extension '{suffix}'" if suffix else "a name without an extension"
    raise error(
        f"cannot tell the language of {path} from {what}",
        hint=f"the known extensions are {known}; or name the language with --lang",
    )
