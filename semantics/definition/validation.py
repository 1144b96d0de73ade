"""Finds what a language definition has left out or misnamed, before any program runs."""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from typing import TYPE_CHECKING

from semantics.rules.notation import Definition, Mood
from semantics.rules.ruleset import RuleSet
from semantics.syntax.clauses import Clauses
from semantics.syntax.tree import Node, Part, is_constructor, sort_of
from semantics.text.diagnostics import Diagnostic, did_you_mean, listed

if TYPE_CHECKING:
    from semantics.definition.language import Language


def gaps(language: Language, ruleset: RuleSet, start: str) -> Iterator[Diagnostic]:
    """Yield a diagnostic for each part of the definition that is missing or misnamed."""
    for message, hint in (
        *_in_the_record(language, ruleset, start),
        *_in_the_nodes(language, ruleset),
        *_stray_clauses(language),
    ):
        yield Diagnostic(f"{language.name}: {message}", hint=hint)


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
    """Static rules that nothing asks for would silently check nothing."""
    check = definition.judgments.get("check")
    has_statics = any(each.mood is Mood.STATIC for each in definition.judgments.values())
    if has_statics and not (check and check.mood is Mood.STATIC and not check.contexts):
        message = "static rules need a static judgment 'check', without contexts, for programs"
        yield message, "static judgment check   program valid done"


def _in_declared_nodes(language: Language) -> Iterator[tuple[str, str]]:
    """A declared node needs a clause if programs have it, and others of its sort have one."""
    for label, target in language.targets.items():
        made = language.generator.made() if language.generator else language.constructors
        clauses = target.clause_names()
        sorts = {sort_of(cls) for name, cls in language.constructors.items() if name in clauses}
        for name, cls in language.constructors.items():
            if name in made and name not in clauses and sort_of(cls) in sorts:
                yield f"the node {name} has no compiler clause for target '{label}'", ""


def _in_the_nodes(language: Language, ruleset: RuleSet) -> Iterator[tuple[str, str]]:
    if language.has_field_lists and not language.handwritten:
        yield from _in_declared_nodes(language)
        return
    base = language.handwritten
    tables: dict[str, type[Clauses]] = {"printer clause": language.printer}
    tables |= {f"compiler clause for target '{n}'": t for n, t in language.targets.items()}
    names = {label: table.clause_names() for label, table in tables.items()}
    for name, constructor in language.constructors.items():
        is_declared = base and name not in base.nodes and name in language.declared.kinds.fields
        is_part = base and is_declared and sort_of(constructor) not in base.nodes.values()
        if is_part or issubclass(constructor, Part):
            continue
        lacks = [] if ruleset.has_rule_for(constructor) else ["rule"]
        lacks += [label for label, clauses in names.items() if name not in clauses]
        lacks = [lack for lack in lacks if not (is_declared and lack == "printer clause")]
        if _needs_case(language, constructor):
            lacks.append("generator case")
        if lacks:
            yield f"the node {name} has {listed([f'no {lack}' for lack in lacks])}", ""


def _needs_case(language: Language, constructor: type[Node]) -> bool:
    """True if the generator should make this constructor but has no case that does.

    A node that has no sort, such as Program, needs no case: the code for its parent makes it.
    """
    if language.generator is None or sort_of(constructor) is constructor:
        return False
    return constructor.__name__ not in language.generator.made()


def _stray_clauses(language: Language) -> Iterator[tuple[str, str]]:
    """Yield a message and a hint for each clause that names no node.

    A misspelt clause would otherwise leave the inherited one silently in force.
    """
    tables = {
        "printer": language.printer,
        "checker": language.checker,
        "generator": language.generator,
    }
    known = {*language.constructors, *language.removed_nodes}
    known |= set(language.declared.grammar.patterns) if language.has_field_lists else set()
    for label, table in (*tables.items(), *[("compiler", t) for t in language.targets.values()]):
        for name in sorted(table.clause_names() - known if table else ()):
            hint = did_you_mean(name, language.constructors) or "list the node's class in 'nodes'"
            yield f"the {label} has a clause {name}, but there is no such node", hint
