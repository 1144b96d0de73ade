"""A pass as it is declared, before it is known which language it starts from."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from semantics.definition import converters
from semantics.rules.lines import lines_of, plain_text
from semantics.syntax.tree import Node
from semantics.text.diagnostics import did_you_mean, error, listed
from semantics.text.files import read_source
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from semantics.definition.language import Language

HEADING = re.compile(
    r"(?P<extends>extend +)?pass +(?P<name>[\w-]+)"
    r'(?: +to +(?P<prefix>[^\W\d]\w*)(?: *= *"(?P<path>[^"]+)")?)?'
    r"(?: +(?P<side>before|after) +(?P<neighbour>[\w-]+))?"
    r"(?P<optimises> +under +-O)?"
)
FORM = 'pass NAME [to LANGUAGE [= "PATH"]] [before PASS | after PASS] [under -O]'


@attrs.frozen(kw_only=True, eq=False)
class Pass:
    """One step of a compiler. It starts from the language that the pass before it ends in."""

    name: str
    rules: tuple[Source, ...] = ()
    """Its file, and then those that extend it."""
    function: Callable[[Node], Node] | None = None
    into: Language | None = None
    """The next language, or None if the pass stays in its own."""
    prefixes: frozenset[str] = frozenset()
    """What its files call the next language."""
    domains: dict[str, Any] = attrs.Factory(dict)
    optimises: bool = False
    """Whether it runs only under `-O`."""
    extends: bool = False
    before: str | None = None
    after: str | None = None
    span: Span | None = None


class Heading(NamedTuple):
    """The first line of a pass's file."""

    stated: Pass
    next_language: Span | None
    """The name or the path by which the next language is to be found."""


def read_heading(source: Source) -> Heading:
    first = next(lines_of(source), None)
    span = first.span if first else Span(source, 0, 0)
    if not (found := HEADING.fullmatch(plain_text(source), span.start, span.end)):
        raise error("a pass begins with its heading, such as `pass normalise to anf`", span, FORM)
    stated = Pass(
        name=found["name"],
        rules=(source,),
        prefixes=frozenset(filter(None, [found["prefix"]])),
        optimises=bool(found["optimises"]),
        extends=bool(found["extends"]),
        before=found["neighbour"] if found["side"] == "before" else None,
        after=found["neighbour"] if found["side"] == "after" else None,
        span=span,
    )
    group = "path" if found["path"] else "prefix"
    return Heading(stated, Span(source, *found.span(group)) if found[group] else None)


def pass_in(path: Path, domains: converters.Names = (), into: Language | None = None) -> Pass:
    """Return the pass of a file, given the language that its heading names."""
    stated = read_heading(read_source(path)).stated
    return attrs.evolve(stated, into=into, domains=converters.vocabulary(domains))


def in_order(given: Iterable[Pass], earlier: Sequence[Pass] = ()) -> tuple[Pass, ...]:
    """Return the earlier passes with some more put in their places, or added to their namesakes."""
    passes = list(earlier)
    for new in given:
        if not isinstance(new, Pass):
            raise error(f"'passes' takes a list of what `pass_of` returns, not {new!r}")
        if new.extends:
            at = _position(new.name, passes, new)
            passes[at] = _extended(passes[at], new)
        elif any(old.name == new.name for old in passes):
            hint = f"to add rules to it, write `extend pass {new.name}`"
            raise error(f"there already is a pass {new.name}", new.span, hint)
        elif neighbour := new.before or new.after:
            at = _position(neighbour, passes, new) + bool(new.after)
            passes.insert(at, attrs.evolve(new, before=None, after=None))
        else:
            passes.append(new)
    return tuple(passes)


def _position(name: str, passes: Sequence[Pass], asker: Pass) -> int:
    if name not in (names := [each.name for each in passes]):
        raise error(f"there is no pass {name}", asker.span, hint_among(name, names))
    return names.index(name)


def hint_among(name: str, names: Sequence[str]) -> str:
    return did_you_mean(name, names) or (f"the passes are {listed(names)}" if names else "")


def _extended(old: Pass, new: Pass) -> Pass:
    if old.function:
        raise error(f"pass {old.name} is a Python function, so it takes no rules", new.span)
    if new.before or new.after or new.optimises:
        raise error(f"an extension of pass {old.name} cannot change when it runs", new.span)
    return attrs.evolve(
        old,
        rules=old.rules + new.rules,
        into=new.into or old.into,
        prefixes=old.prefixes | new.prefixes,
        domains=old.domains | new.domains,
    )
