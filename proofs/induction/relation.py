"""Loads and validates the relation between a language's variables and its machine's cells."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from typing import Any

from machines.core.instruction import Instruction
from machines.core.machine import State
from proofs.comparison.implementations import compiler_of
from proofs.induction.plain.objects import Objects
from proofs.induction.rules import obstacle
from proofs.symbolic.paths import Cut
from semantics.definition.language import Language
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node
from semantics.text.diagnostics import describe_exception, error, listed

SUPPLY = (
    "give it `relation=`, a class with `targets`, `sorts`, `meanings` and `denotation`, "
    "which docs/proving.md describes and languages/epl/relation.py shows"
)
# A proof replaces the dispatch loop and assumes `State`'s own versions of these attributes.
OF_THE_LOOP = (
    *("fetch", "turn", "pc", "stack", "push", "pop", "io", "code", "decoded", "has_forgotten"),
    *("blamed", "__new__", "__getattribute__", "__setattr__"),
)


class Kind(enum.StrEnum):
    """What the code of a sort does, which is the hypothesis for a hole of that sort."""

    INTEGER = "integer"  # pushes its value, and changes no variable
    TRUTH = "truth"  # likewise
    BINDING = "binding"  # pushes one value, and extends its scope and its environment alike
    COMMAND = "command"  # changes variables as the rules do
    BLOCK = "block"  # is called with a new frame, changes variables as the rules do, and returns
    PROGRAM = "program"

    @property
    def pushes(self) -> int:
        return int(self in (Kind.INTEGER, Kind.TRUTH, Kind.BINDING))


def ask(python: Objects, relation: object, name: str, *arguments: Any) -> Any:
    """Call a method of the relation in the interpreter of plain Python.

    That stops it from keeping state, and from telling whether it is being checked or assumed.
    """
    try:
        with python.sealed():
            return python.call(python.attribute(relation, name), [*arguments])
    except Exception as exception:  # it must not be mistaken for a fault of the rules
        raise Cut(f"the relation's `{name}` raises {type(exception).__name__}") from None


def refusal(language: Language, target: str) -> str | None:
    """Return the reason why induction cannot be used for a target, or None if it can."""
    if why := obstacle(language.ruleset):
        return f"{language.name} is out of reach of induction, because {why}"
    if compiler_of(language, target)._passes_before():
        return f"the target {target} has passes, which induction does not follow"
    if language.relation is None:
        return f"{language.name} has no relation between its variables and cells: {SUPPLY}"
    if target not in (covered := relation_of(language).targets):
        return f"the relation of {language.name} is for {listed(list(covered))}, not for {target}"
    machine = compiler_of(language, target).machine
    if own := overridden(machine.state, State, OF_THE_LOOP):
        return f"the machine's state {own}"
    if odd := [n for n, entry in machine.instructions.items() if type(entry) is not Instruction]:
        return f"the instruction {odd[0]} is of a class of its own, which is not followed"
    return None


def overridden(cls: type, base: type, names: tuple[str, ...]) -> str:
    """Return a message naming the first of `names` that `cls` overrides, or "" if there is none."""
    for each in cls.__mro__:
        if each not in base.__mro__ and (own := [name for name in names if name in vars(each)]):
            return f"{each.__name__} has a `{own[0]}` of its own, which is not followed"
    return ""


def relation_of(language: Language) -> Any:
    """Return an instance of a language's relation. Raise Rejected if a part of it is malformed."""
    assert language.relation
    try:
        relation = language.relation()
    except Exception as exception:
        problem: str | None = f"cannot be made: {describe_exception(exception)}"
    else:
        problem = next(_problems(relation, language), None)
    if problem:
        raise error(f"the relation of {language.name} {problem}", hint="see docs/proving.md")
    return relation


def _problems(relation: Any, language: Language) -> Iterator[str]:
    """Yield what is wrong with a relation. Each check may take those before it for granted."""
    kinds = [str(kind) for kind in Kind if kind is not Kind.PROGRAM]
    judgments = list(language.ruleset.judgments)

    def needs(name: str, what: str, *shapes: Any, default: Any = None) -> Iterator[str]:
        if not any(_fits(getattr(relation, name, default), shape) for shape in shapes):
            yield f"needs `{name}`, {what}"

    def is_sort(cls: Any) -> bool:
        return isinstance(cls, type) and issubclass(cls, Node)

    yield from needs("targets", "a tuple of the names of targets", [str])
    yield from needs(
        "sorts",
        f"which maps each sort to a judgment ({', '.join(judgments)}) and a kind "
        f"({', '.join(kinds)})",
        {is_sort: (judgments.__contains__, kinds.__contains__)},
    )
    yield from needs("meanings", "which maps classes to constructors", {type: is_sort})
    yield from needs("words", "which maps fields to words", {(is_sort, str): [str]}, default={})
    yield from needs("longest", "which maps constructors to lengths", {is_sort: int}, default={})
    yield from needs("loops", "which maps functions to their counters", {str: str}, default={})
    yield from needs("height", "the name of an attribute of the compiler", str, default="")
    yield from needs("scope", "a subclass of Scope", _is_scope, default=Scope)
    used = [kind for _, kind in relation.sorts.values()]
    methods = ["denotation", *getattr(relation, "loops", ()), *["truth"] * (Kind.TRUTH in used)]
    if Kind.BLOCK in used or hasattr(relation, "memory"):
        if Kind.BINDING in used or hasattr(relation, "height") or used.count(Kind.BLOCK) > 1:
            yield "has frames, so it can have only one sort of block, no binding and no `height`"
        for name in ("memory", "entry", "frame_size"):
            yield from needs(name, "the name of an attribute", str)
        yield from needs("place", "the class of variables and the name of their value", (type, str))
        yield from needs("static_link", "its position from the top of a frame", int)
        methods.append("header")
    for name in methods:
        yield from needs(name, "a method", callable)
    for compiler in [cls for name, cls in language.targets.items() if name in relation.targets]:
        for part, shape in (("height", int), ("frame_size", callable)):
            if (name := getattr(relation, part, "")) and not _fits(
                getattr(compiler, name, None), shape
            ):
                yield f"has `{part} = {name!r}`, which the compiler {compiler.__name__} lacks"


def _is_scope(cls: Any) -> bool:
    return isinstance(cls, type) and issubclass(cls, Scope)


def _fits(value: Any, shape: Any) -> bool:
    """True if a value has a shape: a class, a test, a tuple of shapes, [item] or {key: item}."""
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(_fits(e, *shape.items()) for e in value.items())
    if isinstance(shape, list):
        return isinstance(value, tuple | list) and all(_fits(item, *shape) for item in value)
    if isinstance(shape, tuple):
        return type(value) is tuple and len(value) == len(shape) and all(map(_fits, value, shape))
    return isinstance(value, shape) if isinstance(shape, type) else bool(shape(value))
