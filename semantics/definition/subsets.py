"""Restricts a language to one of its named subsets."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs

from semantics.logic.subsets import Item, Subset
from semantics.text.diagnostics import did_you_mean, error, listed

if TYPE_CHECKING:
    from semantics.definition.language import Language


def restricted(language: Language, name: str) -> Language:
    """Return a language whose checker refuses, and whose generator avoids, what a subset lacks."""
    if name not in (known := language.validate().subsets):
        others = (
            f"it has {listed(list(known))}" if known else "declare one with `subset NAME = ...`"
        )
        raise error(
            f"{language.name} has no subset '{name}'", hint=did_you_mean(name, known) or others
        )
    subset, origin, generator = (
        _with_root(known[name], language),
        language.origin,
        language.generator,
    )
    if origin:
        origin = attrs.evolve(origin, load=functools.partial(_reloaded, origin.load, name))
    if generator:
        members: dict[str, Any] = {"_subset": subset, "__module__": generator.__module__}
        generator = type(generator.__name__, (generator,), members)
    return attrs.evolve(language, subset=subset, generator=generator, origin=origin)


def _with_root(subset: Subset, language: Language) -> Subset:
    """Allow the node that every program has at its root, unless the subset speaks of it."""
    roots = language.schema.constructors(language.schema.root)
    if len(roots) != 1 or any(roots[0] in item.classes for item in subset.items):
        return subset
    return attrs.evolve(subset, items=(Item(frozenset(roots), None, True), *subset.items))


def _reloaded(load: Callable[[str], Language], name: str, reference: str) -> Language:
    return load(reference).within(name)
