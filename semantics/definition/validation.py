"""Finds what a language definition has left out or misnamed, before any program runs."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs

from semantics.rules.notation import Definition, Mood
from semantics.rules.ruleset import RuleSet
from semantics.syntax.tree import Node, Part, is_constructor, sort_of
from semantics.text.diagnostics import Diagnostic, Rejected, did_you_mean, listed

if TYPE_CHECKING:
    from semantics.definition.language import Language
    from semantics.definition.target import Target


def gaps(language: Language, ruleset: RuleSet, start: str) -> Iterator[Diagnostic]:
    """Yield a diagnostic for each part of the definition that is missing or misnamed."""
    found = [*_in_the_record(language, ruleset, start), *_in_the_nodes(language, ruleset)]
    for message, hint in (*found, *_stray_clauses(language)):
        yield Diagnostic(f"{language.name}: {message}", hint=hint)
    if lines := ruleset.definition.typesets.values():
        from semantics.definition.typesetting import Subjects

        subjects = Subjects(language, ruleset)
        for line in lines:
            yield from subjects.mistakes(line)


def after_removal(language: Language, rejected: Rejected) -> Rejected:
    """Return a rejection with a hint for each unknown phrase, if some nodes were removed."""
    if not language.removed_nodes:
        return rejected
    gone = listed(list(language.removed_nodes))
    hint = f"{language.name} has no {gone}; `replace` or `remove` what still mentions that"
    marks = "no phrase that goes on", "unknown constructor"
    said = rejected.diagnostics
    return Rejected(
        *[attrs.evolve(d, hint=hint) if any(m in d.message for m in marks) else d for d in said]
    )


def undecorated(language: Language) -> Iterator[Diagnostic]:
    """Yield a diagnostic for each node class that declares fields but lacks `@node`."""
    for name, cls in language.nodes.items():
        if not is_constructor(cls) and inspect.get_annotations(cls) and cls is not Node:
            message = f"{language.name}: {name} has fields but is no constructor"
            yield Diagnostic(message, hint="put @node above its class")


def _in_the_record(language: Language, ruleset: RuleSet, start: str) -> Iterator[tuple[str, str]]:
    definition = ruleset.definition
    # A model may only be there to have its types checked, its steps shown or its properties tested.
    is_model = len(definition.judgments) > len(ruleset.judgments) or definition.properties
    needs_start = language.targets or not (is_model or "step" in definition.judgments)
    judgment = definition.judgments.get(start)
    if (judgment.contexts or start not in ruleset.judgments) if judgment else needs_start:
        example = f"judgment {start}   program halts done"
        yield f"the rules need a judgment '{start}', without contexts, for whole programs", example
    yield from _about_check(definition)
    for folder in language.examples:
        if not folder.is_dir():
            yield f"there is no folder of examples {folder}", ""
    known = {word for source in language.rules for word in source.text.split()}
    for name in language.busy:
        if name not in known:  # a rule that an extension has removed is no mistake
            yield f"'busy' names no rule {name}", did_you_mean(name, ruleset.rules)


def _about_check(definition: Definition) -> Iterator[tuple[str, str]]:
    """Yield a message if there are static rules but no `check`, which would apply them."""
    check = definition.judgments.get("check")
    has_statics = any(each.mood is Mood.STATIC for each in definition.judgments.values())
    if has_statics and not (check and check.mood is Mood.STATIC and not check.contexts):
        message = "static rules need a static judgment 'check', without contexts, for programs"
        yield message, "static judgment check   program valid done"


def _in_the_nodes(language: Language, ruleset: RuleSet) -> Iterator[tuple[str, str]]:
    """Yield a message for each node that lacks a rule, a clause or a case for the generator.

    A node of a sort that is written in Python needs them all. A declared sort may be handled by its
    parents, so its nodes need only a compiler's clause, and only if others of the sort have one.
    """
    base = language.handwritten or (None if language.has_field_lists else language)
    listed_nodes = language.declared.kinds.fields if language.has_field_lists else {}
    made = language.generator.made() if language.generator else language.constructors
    printed = language.printer.clause_names()
    compiled = {label: target.clause_names() for label, target in _own_targets(language).items()}
    sorts = {name: sort_of(constructor) for name, constructor in language.constructors.items()}
    for name, constructor in language.constructors.items():
        is_declared = name in listed_nodes and not (base and name in base.nodes)
        needs_all = base and (not is_declared or sorts[name] in base.nodes.values())
        if issubclass(constructor, Part) or (base and not needs_all):
            continue
        lacks = {"rule": needs_all and not ruleset.has_rule_for(constructor)}
        lacks["printer clause"] = needs_all and not is_declared and name not in printed
        for label, clauses in compiled.items():
            is_needed = needs_all or (name in made and sorts[name] in map(sorts.get, clauses))
            lacks[f"compiler clause for target '{label}'"] = is_needed and name not in clauses
        # A node that has no sort, such as Program, is made by the code for its parent.
        lacks["generator case"] = needs_all and name not in made and sorts[name] is not constructor
        if missing := [f"no {what}" for what, is_missing in lacks.items() if is_missing]:
            yield f"the node {name} has {listed(missing)}", ""


def _own_targets(language: Language) -> dict[str, type[Target]]:
    """Return the targets whose clauses are for this language, and not for a later one."""
    targets = language.targets.items()
    return {name: t for name, t in targets if not any(p.stated.into for p in t._passes_before())}


def _stray_clauses(language: Language) -> Iterator[tuple[str, str]]:
    """Yield a message and a hint for each clause that names no node.

    A misspelt clause would otherwise leave the inherited one silently in force.
    """
    tables = {label: getattr(language, label) for label in ("printer", "checker", "generator")}
    known = {*language.constructors, *language.removed_nodes}
    known |= set(language.declared.grammar.patterns) if language.has_field_lists else set()
    compilers = [("compiler", target) for target in _own_targets(language).values()]
    for label, table in (*tables.items(), *compilers):
        for name in sorted(table.clause_names() - known if table else ()):
            hint = did_you_mean(name, language.constructors) or "list the node's class in 'nodes'"
            yield f"the {label} has a clause {name}, but there is no such node", hint
