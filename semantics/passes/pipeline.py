"""A language's passes in a row, and the targets that they make of the last language's compilers."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from semantics.passes.record import Pass, hint_among
from semantics.passes.translation import Translation
from semantics.text.diagnostics import Diagnostic, error

if TYPE_CHECKING:
    from semantics.definition.language import Language
    from semantics.definition.target import Target


def translations_of(language: Language) -> tuple[Translation, ...]:
    """Return a language's own passes, each from the language that the one before it ends in."""
    made: list[Translation] = []
    for stated in language.passes:
        made.append(Translation(stated, made[-1].into if made else language))
    return tuple(made)


def last_language(passes: Sequence[Pass]) -> Language | None:
    """Return the language that some passes end in, or None if they never leave their own."""
    return next((each.into for each in reversed(passes) if each.into), None)


def with_pipelines(language: Language) -> dict[str, type[Target]]:
    """Return a language's targets: its own, and the last language's with the passes before them."""
    targets = dict(language.targets)
    last = last_language(language.passes)
    finals: Mapping[str, type[Target]] = last.targets if last else language.targets
    optimises = any(each.optimises for each in language.passes)
    for name, final in finals.items():
        if not issubclass(own := targets.get(name, final), final):
            assert last
            message = f"{language.name} and {last.name} both have a target '{name}'"
            raise error(message, hint="give one of the two compilers another name")
        inner = final._passes_before if last else tuple
        targets[name] = own._with_passes_before(
            functools.partial(_joined, language, inner), optimises
        )
    return targets


def _joined(language: Language, inner: Callable[[], Sequence[Any]]) -> tuple[Translation, ...]:
    return (*language.translations, *inner())


def every_pass(language: Language) -> list[Translation]:
    """Return a language's passes, and then those of the language that they end in."""
    last = last_language(language.passes)
    return [*language.translations, *(every_pass(last) if last else [])]


def named(language: Language, name: str) -> Translation:
    passes = {each.name: each for each in every_pass(language)}
    if name not in passes:
        raise error(f"{language.name} has no pass '{name}'", hint=hint_among(name, list(passes)))
    return passes[name]


def up_to(language: Language, last: Translation, optimize: bool = False) -> list[Translation]:
    """Return the passes that run before one of a language's, and then that one."""
    passes = every_pass(language)
    return [*running(passes[: passes.index(last)], optimize or last.stated.optimises), last]


def running(passes: Sequence[Translation], optimize: bool) -> list[Translation]:
    return [each for each in passes if each.runs(optimize)]


def mistakes(language: Language) -> Iterator[Diagnostic]:
    """Yield the errors of a row of passes. Raise Rejected for those within one of them."""
    passes, properties = set[str](), set(language.ruleset.definition.properties)
    for each in every_pass(language):
        each.validate()
        if each.stated.optimises and each.stated.into:
            message = f"pass {each.name} runs only under -O, so it must stay in its language"
            yield Diagnostic(message, each.stated.span)
        if each.name in passes or each.name in language.targets:
            message = f"another pass or a target is also called {each.name}"
            yield Diagnostic(message, each.stated.span)
        passes.add(each.name)
        for name, stated in each.definition.properties.items():
            if name in properties:
                yield Diagnostic(f"there already is a property {name}", stated.span)
            properties.add(name)
        if each.definition.properties:
            _ = language.for_pass(each.name).theory


class Focus(NamedTuple):
    """One pass, taken out of a language's pipeline to be tested alone."""

    owner: Language
    translation: Translation


def isolated(owner: Language, name: str) -> Language:
    """Return the language that a pass starts from, with that pass as its only implementation."""
    translation = named(owner, name)
    origin = owner.origin and owner.origin.narrowed("for_pass", name)
    focus = Focus(owner, translation)
    return attrs.evolve(translation.source, passes=(), targets={}, focus=focus, origin=origin)
