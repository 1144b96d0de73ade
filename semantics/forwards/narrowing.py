"""Generates terms from the top down, for a language whose types are found by unification.

The checker runs on a sketch, and gives each hole a logic variable for its result. That says what
the hole's term must be, and the term is then made in the same way. Most goals are met by a *chain*:
a variable or a constant, instantiated, inside a few eliminations whose other parts are made
afterwards. So a polymorphic variable is used several times, and at several types.
"""

from __future__ import annotations

import enum
from typing import Any, NamedTuple

from semantics.forwards.holes import HoleJudgments, Reached, exchanged, holes_in, parts_of
from semantics.forwards.sketches import Sketcher, keys_of
from semantics.forwards.stock import Form, Stock
from semantics.forwards.tuning import TUNING
from semantics.logic.checking import Checking, StaticGoal
from semantics.logic.compiling import FAILED
from semantics.logic.shapes import may_match
from semantics.logic.unification import LogicVariable, Unifier, outermost, variables_in


class Role(enum.Enum):
    ROOT = "a whole term, whose value something should inspect"
    BOUND = "a variable's value or a part of it, which should have a general type"
    DETOUR = "a term that computes a value of such a type, instead of being one"
    PLAIN = "any other term"


class Wanted(NamedTuple):
    """A goal whose subject is a hole or a sketch, with the result that it must have."""

    goal: StaticGoal
    result: Any
    size: int = 0
    role: Role = Role.PLAIN

    def about(self, subject: Any) -> Wanted:
        return self._replace(goal=self.goal._replace(subject=subject))


class OpenJudgments(HoleJudgments):
    """Static rules that go on past a hole which may wait."""

    unifier: Unifier

    def __init__(self, stock: Stock) -> None:
        super().__init__(stock.index, stock.theory.sorts)
        self.waiting: dict[int, Wanted] = {}
        """The holes that the latest check has passed. Of two rules, the later has held."""
        self._checking = Checking(self, StaticGoal(stock.judgment, (), None))

    def at_hole(self, goal: StaticGoal) -> Any:
        if not goal.subject.may_wait or goal.judgment.gives_done:
            raise Reached(goal)
        self.waiting[id(goal.subject)] = wanted = Wanted(goal, self.unifier.new())
        return wanted.result

    def check(self, goal: StaticGoal) -> Any:
        """Return the goal's result with its logic variables, whose bindings all stay."""
        self.waiting = {}
        try:
            return self._checking.continued(goal, TUNING.steps)
        except Reached as reached:
            return reached.with_traceback(None)
        except Exception:  # a term may have looked into a hole
            return FAILED


class Narrower:
    """Makes one case. A method that fails returns None, and its caller undoes the bindings."""

    def __init__(self, sketcher: Sketcher, judgments: OpenJudgments) -> None:
        self.sketcher, self.stock, self.choices = sketcher, sketcher.stock, sketcher.choices
        self.judgments, self.unifier = judgments, judgments.unifier
        self.fuel = 0
        self.whole: dict[int, Any] = {}
        """The terms that are finished, by their identities."""

    def filled(self, goal: StaticGoal) -> Any:
        """Return a goal's subject with terms for its holes."""
        size, before = self.choices.pick(TUNING.sizes), self.unifier.state
        self.fuel = TUNING.fuel_per_node * size * len(holes_in(goal.subject))
        try:
            return self._completed(Wanted(goal, self.unifier.new(), size, Role.ROOT))
        finally:
            self.unifier.restore(before)

    def _completed(self, wanted: Wanted) -> Any:
        """Fill a sketch. A hole that cannot wait is filled first, with a term of any result."""
        before, subject, self.fuel = self.unifier.state, wanted.goal.subject, self.fuel - 1
        if isinstance(found := self.judgments.check(wanted.goal), Reached):
            size = (wanted.size - 1) // (1 if found.goal.subject.is_bound else self._count(subject))
            hole = Wanted(found.goal, self.unifier.new(), size, wanted.role)
            is_bound = found.goal.subject.is_bound and size > 0
            term = self._bound(hole._replace(role=Role.BOUND)) if is_bound else self._term(hole)
            self.unifier.restore(before)
            subject = term and exchanged(subject, found.goal.subject, term, self.whole)
            return subject and self._completed(wanted.about(subject))
        if found is FAILED or not self.unifier.unify(found, wanted.result):
            return None
        waiting = list(self.judgments.waiting.values())
        for each, size in zip(waiting, self._shares(wanted.size - 1, len(waiting)), strict=True):
            if not (term := self._term(each._replace(size=size, role=wanted.role))):
                return None
            subject = exchanged(subject, each.goal.subject, term, self.whole)
        for unjudged in holes_in(subject, self.whole):
            subject = exchanged(subject, unjudged, self.sketcher.plain(unjudged.kind), self.whole)
        return subject

    def _count(self, sketch: Any) -> int:
        return len(holes_in(sketch, self.whole)) or 1

    def _bound(self, hole: Wanted) -> Any:
        """Return the value for a variable. It is best if its type has variables and parts."""
        before, choices = self.unifier.state, self.choices
        for _ in range(TUNING.general_tries):
            self.unifier.restore(before)
            size = min(choices.pick(TUNING.bound_sizes), hole.size + 1)
            if (term := self._term(hole._replace(size=size))) and variables_in(hole.result):
                break
        if term and choices.chance(TUNING.detour_share):
            detour = hole._replace(size=choices.pick(TUNING.detours), role=Role.DETOUR)
            return self._term(detour) or term
        return term

    def _shares(self, size: int, parts: int) -> list[int]:
        """Divide a size. The last part often gets most, as it is what follows the others."""
        shares = self.choices.split(size, parts) if size > 0 and parts else [size] * parts
        return sorted(shares) if self.choices.chance(TUNING.sequel_share) else shares

    def _term(self, wanted: Wanted) -> Any:
        """Return a term for a hole."""
        before, goal = self.unifier.state, wanted.goal
        forms = self.stock.forms(goal.judgment.name, goal.subject.kind)
        for _ in range(TUNING.goal_tries):
            if self.fuel <= 0:
                break
            self.sketcher.contexts = goal.contexts
            chain = self._chain(wanted, forms) if self._takes_chain(wanted) else None
            sketch, role = (chain, Role.PLAIN) if chain else self._sketch(wanted, forms)
            if sketch and (term := self._completed(wanted.about(sketch)._replace(role=role))):
                return self.whole.setdefault(id(term), term)
            self.unifier.restore(before)
        return None

    # Choosing a rule

    def _sketch(self, wanted: Wanted, forms: list[Form]) -> tuple[Any, Role]:
        """Return a sketch, and the role of its parts."""
        cls = type(outermost(wanted.result))
        forms = [form for form in forms if cls is LogicVariable or may_match(form.plan.result, cls)]
        names = sum([len(keys_of(table)) for table in wanted.goal.contexts])
        forms = [form._replace(weight=_weight(form, wanted, names)) for form in forms]
        if not (forms := [form for form in forms if form.weight]):
            return None, Role.PLAIN
        form = self.sketcher.form(forms)
        is_bound = wanted.role in (Role.BOUND, Role.DETOUR)
        sketch = self.sketcher.sketch(form, wanted.goal.subject.kind)
        return sketch, Role.BOUND if is_bound else Role.PLAIN

    # Chains

    def _takes_chain(self, wanted: Wanted) -> bool:
        is_bound = wanted.role in (Role.BOUND, Role.DETOUR) and wanted.size > 1
        return self.choices.chance(
            TUNING.bound_chain_share if is_bound else TUNING.chain_goal_share
        )

    def _chain(self, wanted: Wanted, forms: list[Form]) -> Any:
        """Return the sketch of a chain that may have the result which is wanted."""
        choices, before, size = self.choices, self.unifier.state, wanted.size
        variables = [v for form in forms if form.looks_up for v in self.sketcher.leaves(form, True)]
        constants = [form for form in forms if form.builds and not form.plan.derives]
        if constants and (not variables or choices.chance(TUNING.constant_share)):
            variables = [
                self.sketcher.sketch(self.sketcher.form(constants), wanted.goal.subject.kind)
            ]
        chain, best = choices.pick(variables) if variables else None, None
        for _ in range(TUNING.longest_chain + 1 if chain else 0):
            found, self.fuel = self.judgments.check(wanted.about(chain).goal), self.fuel - 1
            if found is FAILED or isinstance(found, Reached):
                break
            cls, has_parts = type(outermost(found)), bool(parts_of(outermost(found)))
            best = chain if self.unifier.unify(found, wanted.result) else best
            self.unifier.restore(before)
            share = TUNING.unused_part_share if has_parts else TUNING.stop_share
            if best is chain and choices.chance(share if size > 1 else TUNING.small_stop_share):
                break
            size_left = size + TUNING.overdraft * has_parts
            if not (users := [form for form in forms if _may_use(form, cls, size_left)]):
                break
            sketch = self.sketcher.sketch(self.sketcher.form(users), wanted.goal.subject.kind)
            if not (holes := holes_in(sketch)):
                break
            chain, size = exchanged(sketch, holes[0], chain), size - len(holes) + 1
        self.unifier.restore(before)
        return best


def _may_use(form: Form, cls: type, size: int) -> bool:
    """True if a rule may take a value of some class apart, and there is room for its parts."""
    principal = form.plan.principal
    fits = cls is LogicVariable or not principal or may_match(principal.result, cls)
    return form.inspects and fits and (size > 1 or len(form.plan.sized) == 1)


def _weight(form: Form, wanted: Wanted, names: int) -> float:
    plan, role = form.plan, wanted.role
    if not plan.derives:
        merit = 0 if form.looks_up else 1 if wanted.size <= 1 else TUNING.early_leaf
    elif wanted.size <= 1:  # only what the type needs, and so the term ends
        merit = form.builds and type(outermost(wanted.result)) is not LogicVariable
    elif role is Role.DETOUR:
        merit = 0 if form.builds else len(plan.sized)
    elif form.binds_value:
        is_needed = names < TUNING.few_names and role is not Role.BOUND
        merit = TUNING.binder_rule if is_needed else TUNING.later_binder
    elif role is Role.ROOT:
        tests_value = plan.principal and not plan.principal.result.variables
        merit = TUNING.root_rule / len(plan.sized) ** 2 if tests_value else TUNING.user_rule
    else:
        merit = 1 if form.builds else TUNING.user_rule if role is Role.PLAIN else TUNING.bound_user
    return float(plan.weight * merit)
