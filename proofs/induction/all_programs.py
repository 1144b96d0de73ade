"""Proves a compiler right for all programs, by induction, with a row for each rule."""

from __future__ import annotations

import contextlib
import time
from collections import defaultdict
from collections.abc import Callable, Iterator

import attrs

from machines.core.compiler import Compiler
from proofs.comparison.harness import Contest
from proofs.comparison.implementations import compiler_of
from proofs.induction.obligations import Outcome, obligations, outcomes
from proofs.induction.plain.evaluator import PYTHON_FRAMES
from proofs.induction.relation import Kind, overridden, refusal
from proofs.induction.report import CompilerProof, Row
from proofs.induction.setting import Setting
from proofs.induction.witnesses import witness
from proofs.symbolic.child_process import CAN_FORK, Tell, Unfinished, news_of
from proofs.symbolic.paths import Budget
from semantics.definition.language import Language
from semantics.runtime.limits import deep_recursion

Progress = Callable[[CompilerProof], object] | None
News = tuple[dict[str, Row], int, float]
"""The rows so far, the number of cases, and the share of the obligations that is done."""
# The proof assumes `Compiler`'s own versions of these, so a compiler may not override them.
FIXED = (
    *("__init__", "translate", "program", "compile", "finish", "_assembler", "_span"),
    *("__new__", "__getattribute__", "__setattr__"),
)
UNUSED = Row("unknown", "no case of a well-formed phrase applies it")


def prove_compiler(
    language: Language, target: str | None, budget: Budget, progress: Progress = None
) -> CompilerProof:
    began, compiler = time.monotonic(), compiler_of(language.validate(), target)
    proof = CompilerProof(language, target or next(iter(language.targets)))
    proof.refusal = refusal(language, proof.target) or compiler_refusal(compiler)
    unfinished = proof.refusal

    def take(news: News | None) -> None:
        proof.rows, proof.cases, proof.done = news or (proof.rows, proof.cases, proof.done)
        proof.seconds = time.monotonic() - began
        if progress:
            progress(proof)

    try:
        if not proof.refusal:
            _supervise(Setting(language, proof.target, budget), take)
    except Unfinished as problem:
        unfinished = str(problem)
    except KeyboardInterrupt:
        proof.interrupted, unfinished = True, "interrupted"
    if unfinished:  # the rows so far are of the constructors that were finished
        proof.rows = dict.fromkeys(language.ruleset.rules, Row("unknown", unfinished)) | proof.rows
        if not any(row.is_doubt for row in proof.rows.values()):
            proof.rows["the rest"] = Row("unknown", unfinished)
    # Concrete programs are run even after a proof, in case one of its assumptions is wrong.
    if not (proof.refusal or proof.interrupted):
        try:
            proof.finding = witness(Contest.of(language, proof.target), proof.rows)
        except KeyboardInterrupt:
            proof.interrupted = True
    proof.seconds = time.monotonic() - began
    return proof


def compiler_refusal(compiler: type[Compiler]) -> str:
    own = overridden(compiler, Compiler, FIXED)
    return own and f"the compiler {own}"


def _supervise(setting: Setting, take: Tell) -> None:
    def fill(tell: Tell) -> None:
        for news in tables_of(setting):
            tell(news)

    if not CAN_FORK:
        return fill(take)
    with contextlib.closing(news_of(fill, setting.budget.deadline)) as reports:
        for news in reports:
            take(news)
    return None


def tables_of(setting: Setting) -> Iterator[News]:
    """Check every obligation, and yield the table so far after each."""
    needed, table = list(obligations(setting)), Table(setting)
    for count, (cls, judgment, kind) in enumerate(needed, 1):
        with deep_recursion(PYTHON_FRAMES):
            table.add(cls, judgment, outcomes(setting, cls, judgment, kind))
        yield table.rows(is_complete=False), table.cases, count / len(needed)
    rows = table.rows(is_complete=True)
    if not any(kind is Kind.PROGRAM for _, _, kind in needed):
        rows["the program"] = Row("unknown", "no constructor has a rule for a whole program")
    yield rows, table.cases, 1


class Table:
    """Groups the outcomes of cases into one row for each rule. Every outcome counts in some row."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.cases = setting, 0
        self.own: dict[str, list[Row]] = defaultdict(list)
        self.borrowed: dict[str, list[Row]] = defaultdict(list)
        """Rows for rules with no obligation of their own, such as `Var`, from cases using them."""

    def add(self, cls: type, judgment: str, found: list[Outcome]) -> None:
        self.cases += len(found)
        names = self.setting.rules.lookup(judgment, cls).names or [cls.__name__]
        used = {name for outcome in found for name in outcome.used}
        for name in names:
            # An outcome that blames none of these rules in particular counts for all of them.
            about = [o.row for o in found if name in (o.blamed & set(names) or names)]
            is_doubted = any(row.is_doubt for row in about)
            self.own[name] += about if name in used or is_doubted else [*about, UNUSED]
        for outcome in found:
            for name in outcome.used:
                self.borrowed[name].append(outcome.row)

    def rows(self, is_complete: bool) -> dict[str, Row]:
        rows = {}
        for name in dict.fromkeys([*self.setting.language.ruleset.rules, *self.own]):
            if is_complete or name in self.own:
                rows[name] = _gravest(self.own.get(name) or self.borrowed.get(name) or [UNUSED])
        return rows


def _gravest(rows: list[Row]) -> Row:
    """Return the worst row, preferring the failure with fewest values. Bounds are merged."""
    found = max(rows, key=lambda row: (row.gravity, -len(row.values)))
    if found.result != "bounded":
        return found
    bounds = dict.fromkeys(bound for row in rows if row.reason for bound in row.reason.split(", "))
    return attrs.evolve(found, reason=", ".join(bounds))
