"""Makes a pass of a file or of a function, and finds the language that its heading names."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from semantics.definition import converters
from semantics.text.diagnostics import Diagnostic, Rejected, error
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from semantics.definition.language import Language
    from semantics.passes.record import Pass
    from semwb.registry import LanguageLike

SUFFIX = ".pass"


def pass_of(
    what: str | Path | Source | Callable[[Any], Any],
    *,
    to: LanguageLike | None = None,
    domains: converters.Names = (),
    name: str | None = None,
    optimises: bool = False,
    before: str | None = None,
    after: str | None = None,
) -> Pass:
    """Return a pass, for the `passes` of a language.

    `what` is its rules, as a Path or as text, or a function from one program's tree to the next.
    `domains` are the Python names that its rules use. The other arguments say what a heading does,
    and win over it.
    """
    from semantics.passes.record import Pass, read_heading
    from semwb.registry import language

    into = None if to is None else language(to)
    if callable(what):
        own = getattr(what, "__name__", "").replace("_", "-")
        stated = Pass(name=name or own, function=what)
    else:
        if isinstance(what, str) and what.endswith(SUFFIX) and "\n" not in what:
            raise error(f"'{what}' is taken for the text itself", hint="name a file with a Path")
        stated, next_language = read_heading(*converters.rules_files(what, "pass's"))
        into = into or (language_at(next_language) if next_language else None)
        if name not in (None, stated.name):
            raise error(f"the heading calls this pass {stated.name}, not {name}", stated.span)
    if not re.fullmatch(r"[\w-]+", stated.name):
        raise error("a pass needs a name of letters, digits and hyphens", hint="give `name=`")
    if before and after:
        raise error("a pass runs `before` one pass or `after` one, and not both")
    if before or after:
        stated = attrs.evolve(stated, before=before, after=after)
    names, optimises = converters.vocabulary(domains), optimises or stated.optimises
    return attrs.evolve(stated, into=into, domains=names, optimises=optimises)


def pass_files(folder: Path) -> list[Path]:
    """Return a folder's passes in the order of their files' names, in which 9 comes before 10."""

    def key(path: Path) -> list[Any]:
        pieces = re.split(r"(\d+)", path.stem)
        return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]

    return sorted(folder.glob(f"*{SUFFIX}"), key=key)


def language_at(reference: Span, bare: bool = False) -> Language:
    """Return the language that a file names: by a path from its own folder, or as installed.

    If `bare`, a folder is loaded without its passes and compilers.
    """
    from semwb import registry

    folder, text = Path(reference.source.name).parent, reference.text
    paths = [path for path in (folder / text, folder / f"{text}.py") if path.exists()]
    try:
        if paths:
            return registry.from_path(paths[0], bare)
        if text in registry.languages():
            return registry.language(text)
    except Rejected as rejected:
        placed = [Diagnostic(d.message, d.span or reference, d.hint) for d in rejected.diagnostics]
        raise Rejected(*placed) from None
    hint = "give the path of its folder, starting from this file's, or an installed language"
    raise error(f"there is no language '{text}'", reference, hint)
