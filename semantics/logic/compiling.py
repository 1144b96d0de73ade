"""Compiles a static rule to a Python function, which stops at the first premise that fails.

The function of a rule such as T-If reads like this, where `type_` is the table of a judgment:

    def rule(checking, contexts, subject):
        [tenv] = contexts
        found = type_[type(subject.test)](checking, (tenv,), subject.test)
        if found is FAILED or not same(BOOL, found):
            return checking.failed(judgment, contexts, subject)
        ...
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from semantics.logic import shapes as s
from semantics.logic.inferences import (
    ITEM,
    Derive,
    Each,
    Equal,
    Inference,
    Lookup,
    Member,
    Premise,
    Test,
)
from semantics.logic.sharing import Slice, middle, whole
from semantics.logic.solving import NOTHING, entry, fetched, is_true, rows_to_try
from semantics.logic.translation import Ground, is_written
from semantics.logic.unification import shaped
from semantics.syntax.tree import Node
from semantics.text.source import Span

if TYPE_CHECKING:
    from semantics.logic.checking import Judgments

FAILED = object()
"""The result of a goal that has no derivation."""
LISTS = (*s.SEQUENCES, Slice)
PLACES = "<places>"
"""The global of a compiled rule that holds its name, and the place of each line in the rules."""
HELPERS = {
    **{each.__name__: each for each in (entry, fetched, is_true, rows_to_try, middle, whole)},
    **{"FAILED": FAILED, "NOTHING": NOTHING, "LISTS": LISTS},
    **{"Bindings": s.Bindings, "shaped": shaped},
}


class Value(NamedTuple):
    """The code for a value."""

    code: str
    may_be_slice: bool = False

    def __str__(self) -> str:
        return f"whole({self.code})" if self.may_be_slice else self.code


class RuleCompiler:
    """Writes one function for a rule, for the subjects of one class."""

    def __init__(self, rule: Inference, cls: type, judgments: Judgments) -> None:
        self.rule, self.cls, self.judgments = rule, cls, judgments
        self.lines: list[tuple[str, Span]] = []
        self.globals: dict[str, Any] = HELPERS | {"same": judgments.equal}
        self.bound: dict[str, Value] = {}
        self.depth, self.span, self.numbers = 1, rule.rule.conclusion.span, itertools.count()
        self.on_failure = ""
        """The statement to run if a test does not hold."""

    def fits(self) -> Callable[..., bool]:
        """Return the function that tells whether a goal matches the conclusion."""
        self._enter("return False")
        self.write("return True")
        return self._function("contexts, subject")

    def applies(self) -> Callable[..., Any]:
        """Return the function that gives a goal's result by this rule, or FAILED."""
        goal = f"{self.constant(self.rule.judgment)}, contexts, subject"
        self._enter(f"return checking.without_rule({goal})")
        self.write("checking.steps += 1")
        self.write("if checking.steps > checking.most_steps: checking.give_up()")
        self.on_failure = f"return checking.failed({goal})"
        for premise in self.rule.premises:
            self.premise(premise)
        self.span = self.rule.rule.conclusion.span
        if self.judgments.records:
            known = [name for name, value in self.bound.items() if not value.may_be_slice]
            self.write(f"checking.note({self.constant(self.rule)}, {self.bindings(known)})")
        self.write(f"checking.used.add({self.rule.rule.name!r})")
        self.write(f"return {self.term(self.rule.result)}")
        return self._function("checking, contexts, subject")

    def _enter(self, on_failure: str) -> None:
        self.on_failure = on_failure
        for at, pattern in enumerate(self.rule.contexts):
            self.match(pattern, self.local(f"contexts[{at}]"))
        self.match(self._narrowed(self.rule.subject), Value("subject", self.cls is Slice))

    def _narrowed(self, subject: s.Shape) -> s.Shape:
        """Return the only alternative of the subject that the class can match, if there is one."""
        parts = subject.parts if isinstance(subject, s.Alternatives) else ()
        fitting = [part for part in parts if s.may_match(part, self.judgments.plain(self.cls))]
        return fitting[0] if len(fitting) == 1 else subject

    def _function(self, parameters: str) -> Callable[..., Any]:
        source = "\n".join([f"def rule({parameters}):", *[line for line, _ in self.lines]])
        self.globals[PLACES] = self.rule.rule.name, dict(enumerate([p for _, p in self.lines], 2))
        exec(compile(source, "<static rule>", "exec"), self.globals)
        function: Callable[..., Any] = self.globals["rule"]
        return function

    # Writing code

    def write(self, line: str) -> None:
        self.lines.append((" " * self.depth + line, self.span))

    def require(self, test: str) -> None:
        self.write(f"if not ({test}): {self.on_failure}")

    def local(self, code: str, may_be_slice: bool = False) -> Value:
        self.write(f"{(name := f'v{next(self.numbers)}')} = {code}")
        return Value(name, may_be_slice)

    def constant(self, value: Any) -> str:
        self.globals[name := f"c{next(self.numbers)}"] = value
        return name

    @contextlib.contextmanager
    def loop(self, items: str) -> Iterator[Value]:
        self.write(f"for {(item := f'v{next(self.numbers)}')} in {items}:")
        self.depth += 1
        yield Value(item)
        self.write("pass")
        self.depth -= 1

    def bindings(self, names: Any, cls: str = "Bindings") -> str:
        entries = [f"{name!r}: {self.bound[name]}" for name in sorted(names) if name in self.bound]
        return f"{cls}({{{', '.join(entries)}}})"

    # Terms and patterns

    def term(self, shape: s.Shape) -> str:
        match shape:
            case s.Variable():
                return str(self.bound[shape.name])
            case s.Literal() | Ground():
                return self.constant(shape.value)
            case s.Construction():
                return f"{self.constant(shape.cls)}({', '.join(map(self.term, shape.parts))})"
            case s.Items():
                parts = enumerate(map(self.term, shape.parts))
                return f"({''.join('*' * (at == shape.starred) + f'{p}, ' for at, p in parts)})"
        assert isinstance(shape, s.Computed)
        return f"{self.constant(shape.function)}({self.bindings(shape.variables, cls='')})"

    def match(self, shape: s.Shape, value: Value) -> None:
        match shape:
            case s.Variable() if shape.name not in self.bound:
                self.bound[shape.name] = value
            case s.Variable() | s.Literal():
                known = self.term(shape)
                self.require(f"{known} is {value.code} or same({known}, {value})")
            case Ground() if self.judgments.equal is not s.same:
                self.require(f"same({self.term(shape)}, {value})")
            case s.Named():
                self.match(shape.inner, value)
                self.match(shape.parts[1], value)
            case s.Construction():
                value = self._shaped(value, shape, shape.cls)
                self._match_node(shape, self.local(str(value)) if value.may_be_slice else value)
            case s.Items():
                cls = tuple if shape.starred is None else None
                self._match_list(shape, self._shaped(value, shape, cls).code)
            case s.Alternatives() if all(map(_tests_class_only, shape.parts)) and (
                value.code == "subject" or not self.judgments.unifier
            ):
                self.require(f"isinstance({value.code}, {self.constant(s.head(shape))})")
            case _:
                bound = self.local(self.bindings(shape.variables))
                self.require(f"{self.constant(shape)}.match({value}, {bound})")
                for name in sorted(filter(is_written, shape.variables - self.bound.keys())):
                    self.bound[name] = self.local(f"{bound}[{name!r}]")

    def _shaped(self, value: Value, shape: s.Shape, cls: type | None) -> Value:
        if not self.judgments.unifier or value.code == "subject":
            return value
        arguments = f"{value.code}, {self.constant(cls)}, {len(shape.parts)}"
        return self.local(f"shaped({arguments})", value.may_be_slice)

    def _match_node(self, shape: s.Construction, value: Value) -> None:
        cls = self.constant(shape.cls)
        self.require(
            f"type({value}) is {cls}" if shape.is_builtin else f"isinstance({value}, {cls})"
        )
        for name, part in shape.fields:
            if not _is_blank(part):
                self.match(part, self.local(f"{value}.{name}"))

    def _match_list(self, shape: s.Items, items: str) -> None:
        count, star = len(shape.parts), shape.starred
        length = f"== {count}" if star is None else f">= {count - 1}"
        self.require(f"type({items}) in LISTS and len({items}) {length}")
        for at, part in enumerate(shape.parts):
            if at == star:
                self.match(part, self.local(f"middle({items}, {at}, {count - at - 1})", True))
            else:
                index = at if star is None or at < star else at - count
                self.match(part, self.local(f"{items}[{index}]"))

    # Premises

    def premise(self, premise: Premise) -> None:
        self.span = premise.span
        match premise:
            case Derive():
                self._derive(premise)
            case Lookup(pattern, table, key):
                self._found(pattern, f"entry({self.term(table)}, {self.term(key)})", "NOTHING")
            case Equal(pattern, s.Computed(is_table=True) as term):
                bound = self.bindings(term.variables, cls="")
                self._found(pattern, f"fetched({self.constant(term)}, {bound})", "NOTHING")
            case Equal(pattern, term):
                self.match(pattern, self.local(self.term(term)))
            case Member():
                self._first_row(premise)
            case Test(term):
                holds = self.local(self.term(term))
                self.require(f"{holds} is True or is_true({holds}, {self.constant(premise)})")
            case Each():
                self._each(premise)

    def _found(self, pattern: s.Shape, code: str, absent: str) -> None:
        self.require(f"{(found := self.local(code))} is not {absent}")
        self.match(pattern, found)

    def _derive(self, premise: Derive) -> None:
        table = self.constant(self.judgments[premise.claim.judgment])
        subject = self.local(self._subject(premise))
        goal = f"({''.join(self.term(each) + ', ' for each in premise.contexts)}), {subject}"
        if self.judgments.records:
            self.write(f"checking.via = {self.constant(premise)}")
        self._found(premise.result, f"{table}[type({subject})](checking, {goal})", "FAILED")

    def _subject(self, premise: Derive) -> str:
        """Return the code of a premise's subject, in which a Slice stays one where that is safe."""
        shape, judgment = premise.subject, premise.claim.judgment
        if isinstance(shape, s.Variable):
            return self.bound[shape.name].code
        if not isinstance(shape, s.Construction) or isinstance(shape, Ground):
            return self.term(shape)
        parts = [
            self.bound[part.name].code
            if isinstance(part, s.Variable) and self.judgments.takes_apart(judgment, shape.cls, at)
            else self.term(part)
            for at, part in enumerate(shape.parts)
        ]
        return f"{self.constant(shape.cls)}({', '.join(parts)})"

    def _first_row(self, premise: Member) -> None:
        pattern, outer = premise.pattern, self.on_failure
        is_known = pattern.variables <= self.bound.keys()
        sought = self.term(pattern) if is_known else "NOTHING"
        if self.judgments.equal is not s.same:  # a set does not find a phrase up to renaming
            sought = (
                f"NOTHING if isinstance({sought}, {self.constant((Node, tuple))}) else {sought}"
            )
        with self.loop(f"rows_to_try({self.term(premise.rows)}, {sought})") as row:
            self.on_failure = "continue"
            self.match(pattern, row)
            self.write("break")
        self.on_failure = outer
        self.write(f"else: {outer}")

    def _each(self, loop: Each) -> None:
        outer, results = dict(self.bound), self.local("[]")
        with self.loop(self.term(loop.items)) as item:
            self.match(loop.pattern, item)
            for premise in loop.inner:
                self.premise(premise)
            if loop.collected:
                self.write(f"{results}.append({self.bound[ITEM]})")
        self.bound = outer
        if loop.collected:
            self.match(loop.collected, self.local(f"tuple({results})"))


def _is_blank(shape: s.Shape) -> bool:
    return isinstance(shape, s.Variable) and not is_written(shape.name)


def _tests_class_only(shape: s.Shape) -> bool:
    is_node = isinstance(shape, s.Construction) and not shape.is_builtin
    return is_node and all(map(_is_blank, shape.parts))


def broken_at(problem: BaseException) -> tuple[str, Span] | None:
    """Return the innermost rule that an exception has passed through, and the place in it."""
    found, trace = None, problem.__traceback__
    while trace:
        if places := trace.tb_frame.f_globals.get(PLACES):
            found = places[0], places[1].get(trace.tb_lineno)
        trace = trace.tb_next
    return found
