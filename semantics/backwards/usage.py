"""Counts how many of a program's binders are used, and how many of its functions are called."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from semantics.backwards.chains import entries, slot_of
from semantics.backwards.plans import derives, flat
from semantics.logic.checking import Proof
from semantics.logic.inferences import Inference, Lookup, Member, Premise
from semantics.logic.shapes import Computed, Construction, Shape, Variable, head
from semantics.logic.theory import Theory
from semantics.syntax.tree import Node, all_nodes, fields


@attrs.define
class Usage:
    binders: int = 0
    used: int = 0
    functions: int = 0
    """The binders that name the value of a phrase, as `let` does, when that is a function."""
    called: int = 0

    def __str__(self) -> str:
        text = f"{self.used / self.binders:.0%} of binders are used" if self.binders else ""
        if self.functions:
            text += f", and {self.called / self.functions:.0%} of let-bound functions are called"
        return text


@attrs.define(eq=False)
class Binder:
    is_function: bool
    is_used: bool = False
    is_called: bool = False


def usage(theory: Theory, programs: Sequence[Node]) -> Usage:
    """Read the typing derivations. A binder is an entry that a premise adds to a context."""
    counter = Counter(theory)
    premises = flat([premise for rule in theory.statics for premise in rule.premises])
    for program in programs if any(map(_entry_asked, premises)) else ():
        counter.names = {name for node in all_nodes(program) for name in _strings(fields(node))}
        waiting: list[Any] = [
            (proof, None, {}) for proof in theory.checked(program, True).proof.premises
        ]
        for proof, parent, scope in waiting:
            inner = counter.visit(proof, parent, scope)
            waiting += [(premise, proof, inner) for premise in proof.premises]
    functions = [binder for binder in counter.binders if binder.is_function]
    used, called = sum(b.is_used for b in counter.binders), sum(b.is_called for b in functions)
    return Usage(len(counter.binders), used, len(functions), called)


class Counter:
    def __init__(self, theory: Theory) -> None:
        self.binders: list[Binder] = []
        self.names: set[str] = set()
        """The names in the program. Any other key of a context is only a note of the rules."""
        makers = [each for each in theory.statics if _binds(each) and each.result.parts]
        self.function_types = tuple(cls for each in makers for cls in head(each.result) or ())

    def visit(
        self, proof: Proof, parent: Proof | None, scope: dict[Any, Binder]
    ) -> dict[Any, Binder]:
        """Note what one judgment binds and uses, and return the binders that it sees."""
        if parent and proof.via:
            scope = scope | self._new_binders(proof, parent)
        for premise in proof.inference.premises if proof.inference else ():
            if (entry := _entry_asked(premise)) and premise.variables <= proof.bound.keys():
                table, key = [shape.build(proof.bound) for shape in entry]
                if isinstance(key, str | int) and (binder := scope.get(slot_of(table, key))):
                    binder.is_used = True
                    asked = proof.via and proof.via.result
                    if isinstance(asked, Construction) and asked.cls in self.function_types:
                        binder.is_called = True
        return scope

    def _new_binders(self, proof: Proof, parent: Proof) -> dict[Any, Binder]:
        assert proof.via
        found = {}
        outer = {slot_of(t, key): value for t in parent.contexts for key, value in entries(t)}
        for term, table in zip(proof.via.contexts, proof.contexts, strict=True):
            if any(table is each for each in parent.contexts):
                continue
            names = [parent.bound.get(name) for name in term.variables]
            for key, value in entries(table):
                is_named = type(key) is str and key in names
                is_new = is_named or outer.get(slot_of(table, key)) is not value
                if is_new and (type(key) is not str or key in self.names):
                    is_function = isinstance(value, self.function_types)
                    is_function = is_function and _is_named_result(parent, value)
                    found[slot_of(table, key)] = Binder(is_function)
        self.binders += found.values()
        return found


def _entry_asked(premise: Premise) -> tuple[Shape, Shape] | None:
    """Return the context and the key of `where t = env[x]` or `where x in env`."""
    if isinstance(premise, Lookup) and isinstance(premise.key, Variable | Computed):
        return premise.table, premise.key
    if isinstance(premise, Member) and isinstance(premise.rows, Variable) and not premise.binds:
        return (premise.rows, premise.pattern) if isinstance(premise.pattern, Variable) else None
    return None


def _strings(parts: Sequence[Any]) -> Iterator[str]:
    for part in parts:
        yield from _strings(part) if type(part) is tuple else [part] * (type(part) is str)


def _is_named_result(parent: Proof, value: Any) -> bool:
    """True if the value is the whole result of the rule's first premise."""
    first = parent.premises[0]
    via = first.via
    is_whole = via is not None and isinstance(via.result, Variable) and bool(via.binds)
    return is_whole and first.result is value and len(parent.premises) > 1


def _binds(inference: Inference) -> bool:
    contexts = [context for derive in derives(inference.premises) for context in derive.contexts]
    return any(context.variables and not isinstance(context, Variable) for context in contexts)
