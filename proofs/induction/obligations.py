"""The obligations for all programs. Each covers all of a judgment's rules for one constructor."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import attrs

from machines.core.instruction import Label
from proofs.induction.assembly import Assembly
from proofs.induction.cases import Case, Failed, cases
from proofs.induction.layout import Placement
from proofs.induction.names import Base, Environment
from proofs.induction.relation import Kind, ask
from proofs.induction.report import Row
from proofs.induction.setting import Setting
from proofs.induction.static import MayReject, is_ill_formed
from proofs.induction.unchecked import unchecked
from proofs.symbolic.paths import OUT_OF_TIME, Cut
from semantics.definition.language import START

MOST_CASES = 3000
MOST_DOUBTS = 40


@attrs.frozen
class Outcome:
    """The verdict on one case, and the rules that it concerns."""

    row: Row
    used: set[str] = attrs.Factory(set)
    """The rules that the case applied."""
    blamed: set[str] = attrs.Factory(set)
    """The constructor's rules that the verdict may concern. If empty, it concerns them all."""
    has_any_length: bool = False


def obligations(setting: Setting) -> Iterator[tuple[type, str, Kind]]:
    """Yield each constructor that needs an obligation, with its judgment and its kind.

    Any other, such as a declaration, is covered by the obligation of the phrase that it is part of.
    """
    for cls in setting.language.constructors.values():
        if setting.rules.lookup(START, cls).names:
            yield cls, START, Kind.PROGRAM
        for sort in setting.sorts(cls):
            yield cls, *sort


def outcomes(setting: Setting, cls: type, judgment: str, kind: Kind) -> list[Outcome]:
    """Check an obligation for lists of any length. If that is not proved, try short lists."""
    found = _outcomes(setting, cls, judgment, kind, any_length=True)
    if any(each.has_any_length and each.row.is_doubt for each in found):
        return _outcomes(setting, cls, judgment, kind, any_length=False)
    return found


def _outcomes(
    setting: Setting, cls: type, judgment: str, kind: Kind, any_length: bool
) -> list[Outcome]:
    found, doubts = list[Outcome](), 0
    for count, case in enumerate(cases(setting.budget)):
        if setting.budget.is_spent:
            return [*found, Outcome(Row("unknown", OUT_OF_TIME))]
        if count == MOST_CASES or doubts == MOST_DOUBTS:
            return [*found, Outcome(Row("unknown", "there are too many cases"))]
        if outcome := Attempt(setting, case, kind, any_length).outcome(cls, judgment):
            found.append(outcome)
            doubts += outcome.row.is_doubt
            if outcome.row.is_doubt and outcome.has_any_length:
                break
    return found


class Attempt:
    """One case of one obligation."""

    def __init__(self, setting: Setting, case: Case, kind: Kind, any_length: bool) -> None:
        self.setting, self.case, self.kind = setting, case, kind
        self.code = Assembly(setting, case, kind, any_length)
        self.run = self.code.run
        self.phrase: Any = None
        self.base: Base | None = None

    def outcome(self, cls: type, judgment: str) -> Outcome | None:
        """Check the case. If no well-formed program has it, return None or just its list bounds."""
        run, phrases = self.run, self.code.phrases
        try:
            run.guarded(lambda: self._follow(cls, judgment))
            row = self._at_best()
        except Failed as failed:
            row = Row("failed", failed.reason, {**self.case.options, **failed.values})
        except Cut as cut:
            row = Row("unknown", str(cut))
        try:
            is_excused = self._is_excused(row)
        except Cut as cut:
            is_excused = False
            if row.result == "failed" and (self.run.is_stuck or isinstance(cut, MayReject)):
                doubt = f"{row.reason}, and the checker, which might excuse that, is not followed"
                row = Row("unknown", f"{doubt}: {cut}")
        if is_excused or not self.case.is_possible():
            # The bound is kept, because a phrase with a longer list may be well formed.
            return Outcome(self._at_best()) if phrases.bounds else None
        return Outcome(row, run.used, run.candidates, phrases.has_any_length)

    def _at_best(self) -> Row:
        bounds = self.code.phrases.bounds
        return Row("bounded", ", ".join(bounds)) if bounds else Row("proved")

    def _is_excused(self, row: Row) -> bool:
        """True if the case can be skipped because the static checker rejects its phrase.

        The checker's scopes are not proved to match the compiler's. So a misused outer name excuses
        a failure only if the compiler raises on it, which rules out every program that compiles.
        Any other failure needs an error within the phrase itself, and the checker must be known to
        visit every such phrase.
        """
        if self.phrase is None or row.result == "unknown":
            return False
        clause_raises = self.run.is_stuck and not self.code.is_compiled
        may_look_up = clause_raises or row.result != "failed"
        if may_look_up and not self.code.phrases.words:
            return False
        if not is_ill_formed(self.code.phrases, self.phrase, self.base, may_look_up):
            return False
        if not may_look_up and (around := unchecked(self.setting).get(type(self.phrase))):
            raise MayReject(f"it is not seen to check every phrase inside a {around}")
        return True

    def _follow(self, cls: type, judgment: str) -> None:
        code, run = self.code, self.run
        self.phrase = phrase = code.phrases.phrase(cls)
        if self.kind is Kind.PROGRAM:
            code.compile(phrase, None)
            return run.program(phrase, self._inputs())
        level = self.case.integer("the level" if self.setting.memory else "", least=0)
        self.base = code.scopes.base(level, run.given)
        scope, environment = code.scopes.given(self.base), Environment(run.names, self.base)
        if self.setting.counter:
            code.height = self.case.integer("the height of the stack")
            self.case.assume(code.height.term == run.given.length)
        if self.kind is Kind.BLOCK:
            return run.phrase(self._block(judgment, scope, level), environment)
        run.store.begin_phrase(level)
        start = code.here
        code.compile(phrase, run.python.own(scope) if self.kind is Kind.BINDING else scope)
        view = code.scopes.view(scope)
        own = Placement(phrase, judgment, self.kind, start, code.end, lambda _: view)
        if self.kind is Kind.BINDING:
            run.python.own(environment)
        return run.phrase(own, environment)

    def _inputs(self) -> list[Any] | None:
        if not hasattr(self.setting.relation, "inputs"):
            return None
        count = ask(self.run.python, self.setting.relation, "inputs", self.phrase)
        if type(count) is not int:
            raise Cut("the number of inputs is not known")
        return [self.case.integer(f"input {n + 1}") for n in range(count)]

    def _block(self, judgment: str, outer: Any, level: Any) -> Placement:
        code, python = self.code, self.run.python
        size = code.frame_size(self.phrase)
        back = self.case.integer("the return address", self.setting.machine.origin)
        code.addresses.append(back)
        self.run.store.begin_block(level, size, back)
        entry = python.call(Label, [])
        code.compile(self.phrase, code.scopes.for_block(outer, entry))
        view = code.scopes.view(outer)
        start = code.address_of(entry)
        return Placement(self.phrase, judgment, Kind.BLOCK, start, back, lambda _: view)
