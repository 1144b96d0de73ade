"""Writes the Python for a set of rules.

The result is one function, `_instantiate`, that makes the closures for a single run. Each closure
takes a judgment's contexts, its subject `_s`, and the depth `_d` that is left. Three things keep
loops in constant space:

- a tail call on the same subject goes round a `while` loop;
- a tail call on a sub-phrase is a plain call, since phrases are finite;
- any other tail call returns `_BOUNCE` to a trampoline in the nearest caller that needs a result.

All modes but TRACE share this shape, so limits fall at the same point in each.
"""

from __future__ import annotations

import contextlib
import enum
from collections.abc import Collection, Iterator, Sequence

import attrs

from semantics.rules.decision_tree import Branch, Choice
from semantics.rules.dispatch import Function
from semantics.rules.notation import Judgment, Premise
from semantics.rules.steps import (
    SUBJECT,
    Cleanup,
    Compute,
    Conclude,
    Derive,
    Effect,
    Flat,
    Guard,
    Loop,
    Placed,
    Require,
    Step,
    ended,
)


class Mode(enum.Enum):
    """What the generated code records as it runs."""

    PLAIN = enum.auto()
    COVERAGE = enum.auto()  # adds the name of each rule used to the set `_observer`
    DERIVATION = enum.auto()  # reports to the Recorder `_observer`
    TRACE = enum.auto()  # adds each judgment to the Trace `_observer`, and makes no tail calls


@attrs.frozen
class Site:
    """The function, rules and premise that a line of the generated code comes from."""

    function: Function
    rules: Sequence[Flat] = ()
    premise: Premise | None = None


def entered(branch: Branch) -> str:
    """Return the name of the local that is set if a branch is entered but its rules fail later."""
    return f"_entered{id(branch)}"


class Writer:
    """Generates the Python source for a set of rules, and records the `Site` of each line."""

    def __init__(
        self,
        judgments: Sequence[Judgment],
        bouncing: set[str],
        mode: Mode,
        copying: Collection[str] = (),
    ) -> None:
        self.judgments, self.bouncing, self.mode, self.copying = judgments, bouncing, mode, copying
        self.numbers = {judgment.name: number for number, judgment in enumerate(judgments)}
        self.lines: list[str] = []
        self.sites: list[Site | None] = []
        self.site: Site | None = None
        self.indent = 0
        self.cleanups = 0  # the `finally` premises in force, under which no call is a tail call
        self.current: Function

    def line(self, text: str) -> None:
        self.lines.append("    " * self.indent + text)
        self.sites.append(self.site)

    @contextlib.contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(header)
        self.indent += 1
        yield
        self.indent -= 1

    def record(self, call: str) -> None:
        if self.mode is Mode.DERIVATION:
            self.line(call)

    # The scaffolding: the module, the dispatch tables and the function headers

    def module(self, functions: Sequence[Function], states: dict[str, str]) -> str:
        with self.block("def _instantiate(io, processes, _fuel, _observer, _types):"):
            self.line("_next = _arguments = None")
            for number, function in enumerate(functions):
                self.function(number, function)
            self.site = None
            for judgment in self.judgments:
                self.table(judgment, functions)
            with self.block("def _begin():"):
                self.line(f"nonlocal {', '.join(['_next', *states])}")
                for name, code in states.items():
                    self.line(f"{name} = {code}")
                self.line(f"return {{{', '.join(f'{name!r}: {name}' for name in states)}}}")
            self.line(" = ".join(["_next", *states, "None"]))
            starts = ", ".join(f"{name!r}: _start{n}" for name, n in self.numbers.items())
            tables = "".join(f"_table{number}, " for number in self.numbers.values())
            self.line(f"return _begin, {{{starts}}}, lambda: _fuel, ({tables})")
        return "\n".join(self.lines)

    def table(self, judgment: Judgment, functions: Sequence[Function]) -> None:
        number = self.numbers[judgment.name]
        own = [(i, f) for i, f in enumerate(functions) if f.judgment == judgment]
        self.line(f"_table{number} = _defaultdict(lambda: _f{own[-1][0]})")
        for i, function in own:
            for k in range(len(function.types)):
                self.line(f"_table{number}[_types[{i}][{k}]] = _f{i}")
        contexts = _contexts(judgment)
        parameters = ", ".join([*contexts, "_x"])
        with self.block(f"def _resume{number}(_d):"):
            self.line(f"{parameters}, = _arguments")
            self.line(f"try: return _table{number}[_type(_x)]({parameters}, _d)")
            # A traceback through millions of frames would take a gigabyte and many seconds.
            self.line("except _Exhausted as _limit: raise _limit.with_traceback(None)")
        with self.block(f"def _start{number}({parameters}, _d):"):
            self.call(Derive("_result", judgment.name, contexts, "_x", smaller=False))
            self.line("return _result")

    def function(self, number: int, function: Function) -> None:
        self.current, self.site = function, Site(function)
        contexts = _contexts(function.judgment)
        steps = [placed for rule in function.choice.rules for placed in rule.steps]
        with self.block(f"def _f{number}({', '.join([*contexts, SUBJECT, '_d'])}):"):
            tails = [p.step for p in steps if p.tail and isinstance(p.step, Derive)]
            bounces = any(not call.smaller for call in tails)
            self.line("nonlocal _fuel, _next, _arguments" if bounces else "nonlocal _fuel")
            if any(isinstance(placed.step, Derive | Loop) for placed in steps):
                self.line("_d -= 1")
                self.line("if _d < 0: raise _Exhausted('depth', _s)")
            repeats = any(self.repeats(call) for call in tails)
            loop = self.block("while True:") if repeats else contextlib.nullcontext()
            with self.releasing(steps), loop:
                self.line("_fuel -= 1")
                self.line("if _fuel < 0: raise _Exhausted('steps', _s)")
                name = function.judgment.name
                self.record(f"_observer.enter({name!r}, [{', '.join(contexts)}], {SUBJECT})")
                if self.mode is Mode.TRACE:
                    self.line(
                        f"_observer.append(_t := [{name!r}, {SUBJECT}, None, None, 0, io.printed])"
                    )
                if name in self.copying:
                    self.line("_made = {}")
                if self.choice(function.choice):
                    self.site = Site(function)
                    self.copy(function.judgment)
                    self.line(f"raise _Stuck({number}, _dict(_locals()))")

    def copy(self, judgment: Judgment) -> None:
        """Write the last resort of a pass: to copy the subject, with its parts translated."""
        if judgment.name in self.copying:
            arguments = ", ".join([*_contexts(judgment), "_x", "_d"])
            translate = f"lambda _x: _start{self.numbers[judgment.name]}({arguments})"
            self.line(f"_result = _copy({SUBJECT}, {translate}, _made, _Stuck)")
            self.line("if _result is not _Stuck: return _result")

    def keep_for_copy(self, call: Derive) -> None:
        """Keep a premise's result, so that a copy does not translate that part a second time."""
        judgment = self.current.judgment
        is_alike = (call.judgment, call.contexts) == (judgment.name, _contexts(judgment))
        if self.site and is_alike and judgment.name in self.copying:
            subject = call.subject if call.subject.isidentifier() else "_x"
            self.line(f"_made[_id({subject})] = {call.slot}")

    @contextlib.contextmanager
    def releasing(self, steps: Sequence[Placed]) -> Iterator[None]:
        """Wrap the code in a `try` whose `finally` clears the locals that hold caught exceptions.

        Otherwise the exception's traceback forms a reference cycle with the frame, which also keeps
        all the frame's callers alive.
        """
        guards = [placed.step for placed in steps if isinstance(placed.step, Guard)]
        slots = sorted({g.about for g in guards if g == ended(g.about, abruptly=True)})
        with self.block("try:") if slots else contextlib.nullcontext():
            yield
        if slots:
            self.line(f"finally: {' = '.join(slots)} = None")

    def repeats(self, call: Derive) -> bool:
        """True if a tail call can become a jump to the start of the current function.

        It must have the same judgment and subject, and no closure may have captured the locals.
        """
        is_same = (call.judgment, call.subject) == (self.current.judgment.name, SUBJECT)
        return is_same and not any(rule.makes_closures for rule in self.current.choice.rules)

    # The decision tree. A method returns True if control can fall through the code that it wrote.

    def choice(self, choice: Choice) -> bool:
        self.bind([binding for rule in choice.rules for binding in rule.steps[0].bindings])
        falls, chain = True, list[Guard]()
        for branch in choice.branches:
            self.site = Site(self.current, branch.rules, branch.rules[0].steps[0].origin)
            if isinstance(guard := branch.step, Guard):
                # Exclusive guards use `elif`: an earlier branch's effects could make this one true.
                chained = bool(chain) and all(guard.excludes(other) for other in chain)
                chain = [*chain, guard] if chained else [guard]
                self.guarded(f"{'elif' if chained else 'if'} {guard.code}:", branch)
            else:
                chain = []
                falls = self.action(branch)
        return falls

    def bind(self, bindings: Sequence[tuple[str, str]]) -> None:
        for local, code in dict(bindings).items():
            self.line(f"{local} = {code}")

    def guarded(self, header: str, branch: Branch) -> None:
        with self.block(header):
            self.trying(branch)
            if self.choice(branch.then):
                self.line(f"{entered(branch)} = True")

    def trying(self, branch: Branch) -> None:
        self.record(f"_observer.trying({tuple(rule.rule.name for rule in branch.rules)!r})")

    def action(self, branch: Branch) -> bool:
        self.trying(branch)
        match step := branch.step:
            case Conclude():
                self.conclude(step)
                return False
            case Derive():
                return self.derive(step, branch)
            case Loop(together=True):
                return self.together(step, branch)
            case Loop():
                return self.loop(step, branch)
            case Cleanup(code):
                return self.cleanup(code, branch)
        self.simple(step)
        return self.choice(branch.then)

    def simple(self, step: Step) -> None:
        match step:
            case Compute(slot, code):
                self.line(f"{slot} = {code}")
            case Require(test, failure):
                self.line(f"if not ({test}): raise {failure}")
            case Effect(code):
                self.line(code)
            case Derive():
                self.call(step)

    def conclude(self, conclusion: Conclude) -> None:
        code = conclusion.code
        if self.mode is Mode.COVERAGE:  # a local would put a fault in a cycle with its frame
            code = f"({code}, _observer.add({conclusion.rule!r}))[0]"
        if self.mode is Mode.DERIVATION and not conclusion.raises:
            self.line(f"_observer.leave(_result := {code})")
            code = "_result"
        if self.mode is Mode.TRACE:
            code = f"_observer.concluded(_t, {conclusion.rule!r}, {code}, io.printed)"
        self.line(f"{'raise' if conclusion.raises else 'return'} {code}")

    def used(self, rule: str) -> None:
        if self.mode is Mode.COVERAGE:
            self.line(f"_observer.add({rule!r})")

    def cleanup(self, code: str, branch: Branch) -> bool:
        site = self.site
        self.cleanups += 1
        with self.block("try:"):
            falls = self.choice(branch.then)
        self.cleanups -= 1
        self.site = site
        with self.block("finally:"):
            self.line(code)
        return falls

    def loop(self, loop: Loop, branch: Branch) -> bool:
        if loop.collected:
            self.line(f"{loop.collected[0]} = []")
        with self.block(f"for {loop.item} in {loop.items}:"):
            if not any(isinstance(placed.step, Derive) for placed in loop.body):
                self.line("_fuel -= 1")
                self.line("if _fuel < 0: raise _Exhausted('steps', _s)")
            for placed in loop.body:
                self.bind(placed.bindings)
                if isinstance(placed.step, Guard):
                    self.line(f"if not {placed.step.code}: break")
                self.simple(placed.step)
            if loop.collected:
                self.line(f"{loop.collected[0]}.append({loop.collected[1]})")
        if not any(isinstance(placed.step, Guard) for placed in loop.body):
            return self.choice(branch.then)
        self.guarded("else:", branch)
        return True

    def together(self, loop: Loop, branch: Branch) -> bool:
        with self.block(f"def _process({loop.item}):"):
            for placed in loop.body:
                self.bind(placed.bindings)
                self.simple(placed.step)
        self.line(f"processes._together(_process, {loop.items})")
        return self.choice(branch.then)

    # Premises that are judgments

    def derive(self, call: Derive, branch: Branch) -> bool:
        is_last = len(branch.rules) == 1 and branch.rules[0].steps[0].tail
        if is_last and not self.cleanups and self.mode is not Mode.TRACE:
            self.used(branch.rules[0].rule.name)
            self.tail_call(call)
            return False
        endings = {then.step: then for then in branch.then.branches}
        if abrupt := endings.get(ended(call.slot, abruptly=True)):
            self.call_and_catch(call)
            with self.block(f"if {call.slot}_raised:"):
                self.trying(abrupt)
                if self.choice(abrupt.then):
                    self.trying(branch)
                    self.line(f"raise {call.slot}")  # no rule handled it, so it propagates
        else:
            self.call(call)
        if normal := endings.get(ended(call.slot, abruptly=False)):
            if not self.choice(normal.then):
                return False
            self.line(f"{entered(normal)} = True")
        return True

    def invocation(self, call: Derive) -> str:
        subject = call.subject
        if not subject.isidentifier():
            self.line(f"_x = {subject}")
            subject = "_x"
        arguments = ", ".join([*call.contexts, subject, "_d"])
        return f"_table{self.numbers[call.judgment]}[_type({subject})]({arguments})"

    def call(self, call: Derive) -> None:
        self.line(f"{call.slot} = {self.invocation(call)}")
        if call.judgment in self.bouncing:
            self.line(f"while {call.slot} is _BOUNCE: {call.slot} = _next(_d)")
        if self.copying:
            self.keep_for_copy(call)

    def call_and_catch(self, call: Derive) -> None:
        self.record("_height = _observer.height")
        with self.block("try:"):
            self.call(call)
            self.line(f"{call.slot}_raised = False")
        with self.block("except _Abrupt as _abrupt:"):
            self.line(f"{call.slot}, {call.slot}_raised = _abrupt, True")
            self.record("_observer.unwind(_height, _abrupt)")
            if self.mode is Mode.TRACE:
                self.line("_observer.caught(_abrupt)")

    def tail_call(self, call: Derive) -> None:
        self.record("_observer.hand_on()")
        if call.smaller:
            self.line(f"return {self.invocation(call)}")
        elif self.repeats(call):
            contexts = _contexts(self.current.judgment)
            if contexts != call.contexts:
                self.line(f"{', '.join(contexts)} = {', '.join(call.contexts)}")
            self.line("continue")
        else:
            self.line(f"_arguments = {', '.join([*call.contexts, call.subject])},")
            self.line(f"_next = _resume{self.numbers[call.judgment]}")
            self.line("return _BOUNCE")


def _contexts(judgment: Judgment) -> tuple[str, ...]:
    return tuple(f"_c{number}" for number in range(len(judgment.contexts)))
