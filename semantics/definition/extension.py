"""A language extension, stored apart from its base so that it can be applied to other bases."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from semantics.definition.generator import Generator
from semantics.definition.target import Target
from semantics.syntax.builder import production_name
from semantics.syntax.clauses import mixed
from semantics.syntax.field_lists import FieldList, class_name, cut, has_field_lists
from semantics.syntax.removals import after_removals
from semantics.syntax.tree import Node
from semantics.text.diagnostics import did_you_mean, error, listed
from semantics.text.source import Source

if TYPE_CHECKING:
    from semantics.definition.language import Language
    from semantics.passes.record import Pass


@attrs.frozen(kw_only=True, eq=False)
class Layer:
    """One extension of a language, held as the arguments of `Language.extend`."""

    name: str
    summary: str
    suffixes: tuple[str, ...]
    grammar: tuple[Source, ...]
    nodes: dict[str, type[Node]]
    remove_nodes: tuple[str, ...]
    mixins: dict[str, type | None]
    rules: tuple[Source, ...]
    domains: dict[str, Any]
    compiler: type | Mapping[str, type] | None
    instructions: Sequence[Any] | Mapping[str, Sequence[Any]]
    targets: Mapping[str, type[Target] | None]
    examples: tuple[Path, ...]
    busy: tuple[str, ...]
    equivalent_mutants: tuple[Path, ...]
    passes: tuple[Pass, ...] = ()

    def over(self, base: Language) -> Language:
        """Return the language that results from applying this extension to `base`."""
        replaces = any(base.nodes.get(name, new) is not new for name, new in self.nodes.items())
        classes: dict[str, Any] = {}
        for label, mixin in self.mixins.items():
            if mixin:
                plain = object if label == "relation" else Generator
                classes[label] = mixed(mixin, getattr(base, label) or plain)
        removed = {n: cls for n, cls in base.removed_nodes.items() if n not in self.nodes}
        grammar, productions = after_removals(base.grammar, self.grammar)
        unspelt = _nodes_of(productions, base)
        redeclared = unspelt & {each.constructor for each in _lists_in(grammar, self.grammar)}
        gone = sorted(unspelt - redeclared)
        removed |= {name: _to_remove(name, base) for name in (*self.remove_nodes, *gone)}
        kept = {n: cls for n, cls in base.nodes.items() if n not in redeclared} | self.nodes
        if (self.remove_nodes or gone) and (generator := classes.get("generator", base.generator)):
            never_apply: dict[str, Any] = dict.fromkeys(
                [*self.remove_nodes, *gone], lambda *_: None
            )
            members = never_apply | {"_removed": frozenset(removed)}
            classes["generator"] = type(generator.__name__, (generator,), members)
        declares = has_field_lists(self.grammar)
        passes, targets = self._compilers(base)
        return attrs.evolve(
            base,
            name=self.name,
            summary=self.summary or f"An extension of {base.name}",
            suffixes=self.suffixes + base.suffixes,
            grammar=grammar,
            nodes={name: cls for name, cls in kept.items() if name not in removed},
            obsolete=base.obsolete | _obsolete(base, gone),
            removed_nodes=removed,
            replaces_nodes=base.replaces_nodes or replaces or bool(redeclared),
            rules=base.rules + self.rules,
            domains=base.domains | self.domains,
            targets=targets,
            passes=passes,
            examples=self.examples,
            inherited_examples=base.inherited_examples + base.examples,
            busy=base.busy + self.busy,
            equivalent_mutants=base.equivalent_mutants + self.equivalent_mutants,
            layers=(*base.layers, self),
            origin=None,
            handwritten=base.handwritten
            or (base if declares and not base.has_field_lists else None),
            **classes,
        )

    def _compilers(self, base: Language) -> tuple[tuple[Pass, ...], dict[str, type[Target]]]:
        """Return the passes and the targets. Passes that end elsewhere bring other targets."""
        passes, targets = base.passes, dict(base.targets)
        if self.passes:
            from semantics.passes.pipeline import last_language
            from semantics.passes.record import in_order

            passes = in_order(self.passes, base.passes)
            if (last := last_language(passes)) and last is not last_language(base.passes):
                targets = {n: t for n, t in targets.items() if not t._passes_before()} | {
                    **last.targets
                }
        return passes, _changed_targets(targets, self.targets, self.compiler, self.instructions)


def _nodes_of(productions: Sequence[str], base: Language) -> set[str]:
    wanted = {*productions, *map(class_name, productions)}
    return {name for name in base.constructors if {name, production_name(name)} & wanted}


def _lists_in(grammars: Sequence[Source], added: Sequence[Source]) -> Iterable[FieldList]:
    return cut(grammars[len(grammars) - len(added) :]).lists.values()


def _obsolete(base: Language, nodes: Sequence[str]) -> frozenset[tuple[str, str]]:
    if not nodes:
        return frozenset()
    from semantics.definition.obsolete import places_about

    return places_about(base.declared.theory.definition, nodes)


def _to_remove(name: str, base: Language) -> type[Node]:
    known = {**base.removed_nodes, **base.constructors}
    if name not in known:
        raise error(f"there is no node '{name}' to remove", hint=did_you_mean(name, known))
    return known[name]


def _changed_targets(
    old: Mapping[str, type[Target]],
    replacements: Mapping[str, type[Target] | None],
    compiler: type | Mapping[str, type] | None,
    instructions: Sequence[Any] | Mapping[str, Sequence[Any]],
) -> dict[str, type[Target]]:
    """Return the targets of the extended language.

    `compiler` and `instructions` apply to every target or, if given as mappings, to those named.
    """
    targets = {name: target for name, target in {**old, **replacements}.items() if target}
    given: tuple[Any, Any] = compiler, instructions
    clauses, added = [g if isinstance(g, Mapping) else dict.fromkeys(targets, g) for g in given]
    _check_names([name for name, target in replacements.items() if not target], old)
    _check_names([*clauses, *added], targets)
    for name, target in targets.items():
        target = mixed(clauses.get(name), target)
        targets[name] = target.with_instructions(added[name]) if added.get(name) else target
    return targets


def _check_names(names: list[str], targets: Mapping[str, object]) -> None:
    for name in names:
        if name not in targets:
            hint = did_you_mean(name, targets) or f"the targets are {listed(list(targets))}"
            raise error(f"there is no target '{name}' to change", hint=hint)
