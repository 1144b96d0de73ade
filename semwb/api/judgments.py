"""Deriving any judgment of a language or of its passes, on phrases of one's own."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from proofs.comparison.program import Program
from semantics.definition.language import Language
from semantics.rules.notation import Judgment, Mood
from semantics.rules.runner import Goal, Run
from semantics.runtime.io import IO
from semantics.runtime.limits import deep_recursion
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node, phrased_by
from semantics.text.diagnostics import counted, did_you_mean, error, listed
from semwb import running
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from semantics.passes.translation import Translation

NO_DERIVATION = "no rule applies"


@attrs.frozen
class Judged:
    """What `judge` returns. It is true if the judgment has a derivation."""

    results: list[Any]
    """The result, or for a relation all of them. Empty if there is no derivation."""
    outcome: Outcome
    """What was printed, and how the derivation ended."""

    def __bool__(self) -> bool:
        return bool(self.results)

    @property
    def result(self) -> Any:
        """The first result. If there is none, this raises Rejected with the reason."""
        if not self.results:
            raise error(f"the judgment has no derivation\n{self.outcome.explanation()}")
        return self.results[0]


def phrase(text: str, lang: LanguageLike, rule: str | None = None) -> Any:
    """Parse a phrase of the grammar's `rule`, or of the one that fits, without checking it."""
    from semantics.grammars.excerpts import Unreadable

    definition = language(lang).validate()
    excerpts, readings = definition.declared.quoter.excerpts, dict[Any, str]()
    if rule is not None and rule not in excerpts.entries:
        hint = did_you_mean(rule, excerpts.outermost)
        raise error(f"the grammar of {definition.name} has no rule '{rule}'", hint=hint)
    for each in [rule] if rule else excerpts.outermost:
        with contextlib.suppress(Unreadable), deep_recursion():
            readings.setdefault(excerpts.read(each, text), each)
    trees = [tree for tree in readings if rule or isinstance(tree, Node)]
    inner = [tree for tree in trees if rule or not _wraps_any(tree, trees)]
    if len(inner) > 1:
        rules = listed([readings[tree] for tree in inner], "or")
        raise error(f"{text!r} may be a phrase of {rules}", hint="name the rule")
    if not inner:
        raise error(f"{text!r} is no {rule or 'phrase'} of {definition.name}")
    return inner[0]


def _wraps_any(tree: Node, others: Sequence[Node]) -> bool:
    from semantics.syntax.tree import all_nodes

    return not set(all_nodes(tree)[1:]).isdisjoint(others)


def judge(
    lang: LanguageLike, judgment: str, *parts: Any, input: str = "", steps: int | None = None
) -> Judged:
    """Derive a judgment, given its contexts and then its subject, with fresh states.

    A judgment of a pass is named PASS.JUDGMENT, and its own name takes a whole program through it.
    """
    definition = language(lang).validate()
    known = _judgments(definition)
    if judgment not in known:
        hint = did_you_mean(judgment, known) or f"it has {listed(list(known))}"
        raise error(f"{definition.name} has no judgment '{judgment}'", hint=hint)
    stated, translation = known[judgment]
    if len(parts) != (count := len(stated.contexts) if stated else 0) + 1:
        raise error(f"judgment {judgment} takes {counted(count, 'context')} and a subject")
    *contexts, subject = [each.tree if isinstance(each, Program) else each for each in parts]
    limits = running.limits(steps)
    if translation:
        name = judgment.rpartition(".")[2]
        with deep_recursion():
            contexts, subject = translation.bridge.entering([contexts, subject])
            outcome, result = translation.attempt(name, contexts, subject, limits)
            results = [translation.bridge.forwards(result)]
    elif stated and stated.mood is Mood.DYNAMIC:
        outcome, result = definition.attempt(
            Goal(judgment, subject, (*contexts,)), IO(input), limits
        )
        results = [result]
    else:
        task = _consulting(definition, judgment, contexts, subject)
        outcome, results = definition.attempt(task, IO(), limits)
        if outcome.ending is Ending.NORMAL and not results:
            detail = _reasons(definition, judgment, contexts, subject)
            outcome = Outcome("", Ending.DEFECT, NO_DERIVATION, detail)
    return Judged(results if outcome.ending is Ending.NORMAL else [], outcome)


def _judgments(definition: Language) -> dict[str, tuple[Judgment | None, Translation | None]]:
    from semantics.passes.pipeline import every_pass

    known: dict[str, tuple[Judgment | None, Translation | None]] = {}
    for each in every_pass(definition):
        known[each.name] = None, each
        known |= {f"{each.name}.{n}": (j, each) for n, j in each.definition.judgments.items()}
    return known | {n: (j, None) for n, j in definition.ruleset.definition.judgments.items()}


def _consulting(
    definition: Language, judgment: str, contexts: Sequence[Any], subject: Any
) -> Callable[[Run], list[Any]]:
    return lambda run: definition.declared.theory.results(judgment, contexts, subject)


def _reasons(definition: Language, judgment: str, contexts: Sequence[Any], subject: Any) -> str:
    with deep_recursion(), phrased_by(definition.one_line):
        return "\n".join(definition.declared.theory.why_not(judgment, contexts, subject))
