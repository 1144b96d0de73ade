"""Applies one rule backwards to one goal."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from semantics.backwards.chains import entries, mark_of
from semantics.backwards.drawing import Hole
from semantics.backwards.goals import OPEN, Met, PhraseGoal, Undrawable, Variables
from semantics.backwards.plans import Plan, columns
from semantics.grammars.kinds import Kind, Many, Phrase, one_of
from semantics.logic.inferences import ITEM, Derive, Each, Equal, Lookup, Member, Premise
from semantics.logic.shapes import SEQUENCES, Bindings, Computed, Shape, Variable
from semantics.logic.solving import NOTHING, Solver, entry
from semantics.rules.notation import DONE
from semantics.syntax import tree
from semantics.syntax.tree import Node, fields, name_of

if TYPE_CHECKING:
    from semantics.backwards.search import Search


class Application(Variables, Solver):
    """Goes through a rule's premises, and builds its subject."""

    forgives_always_true = True

    def __init__(self, search: Search, plan: Plan, goal: PhraseGoal, bound: Bindings) -> None:
        super().__init__(search, plan, goal, bound)
        self.assigned: list[Hashable] = []  # variables that are worth reading again afterwards

    def run(self, principal: Met | None = None) -> Met | None:
        """Return the subject and the result, or None. A chain gives the `principal` premise."""
        plan, goal = self.plan, self.goal
        self.search.fuel -= 1
        done = plan.principal if principal else None
        if principal and not (done and self._takes(done, principal)):
            return None
        try:
            if (plan.early or not plan.result.is_invertible) and not self._early():
                return None
            major = [premise for premise in plan.major if premise is not done]
            sizes = dict(zip(major, self._shares(major), strict=True))
            for premise in plan.order[plan.early :]:
                size = sizes[premise] if premise in sizes else self._small_size()
                if premise is plan.rest and not plan.tail:  # it gets what a flat operation has left
                    size = max(size, goal.size - 1 - self._nodes_made())
                if premise is not done and not self.holds(premise, size):
                    return None
            for mark in self.assigned:
                self.search.appeal.pop(mark, None)
            subject = self._subject() if goal.sketch is OPEN else goal.sketch
            result = self.built(plan.result) if goal.result is OPEN else goal.result
            return Met(subject, result) if self._concludes() and self._may_make(subject) else None
        except (Undrawable, KeyError, IndexError):  # a term such as `env[x].type` missed its entry
            return None
        except (TypeError, AttributeError):
            # A term may have met a hole, where the check forwards only ever gives it a phrase.
            if self.search.drawer.has_holes:
                return None
            raise

    def _subject(self) -> Any:
        """Build the subject. Of a pattern's alternatives, seek one that is within the subset."""
        subject = self.built(self.plan.subject)
        for _ in range(0 if self.plan.subject.is_buildable else self.policy.redraws):
            if self._may_make(subject):
                break
            subject = self.built(self.plan.subject)
        return subject

    def _may_make(self, subject: Any) -> bool:
        subset = self.plan.palette.subset
        return not (subset and isinstance(subject, Node)) or subset.holds(subject)

    def _nodes_made(self) -> int:
        made = [self.bound.get(name) for name in self.plan.subject.variables]
        return sum(tree.size(each) for each in made if isinstance(each, Node))

    def _small_size(self) -> int:
        return self.choices.pick(self.policy.small_sizes)

    def _shares(self, premises: list[Premise]) -> list[int]:
        """Divide the size. The rest of a list gets most, or lists would be short."""
        size = self.goal.size - 1
        if self.plan.is_simple and self.choices.chance(self.policy.small_statement_share):
            size = min(size, self._small_size())
        if self.plan.rest not in premises:
            return self.policy.sizes(self.choices, size, len(premises))
        first = min(self.choices.pick((*self.policy.first_item_sizes, size // 2)), size)
        return [size - first if premise is self.plan.rest else first for premise in premises]

    def _takes(self, premise: Derive, met: Met) -> bool:
        kind = self.plan.kind_of(premise.subject)
        fits = isinstance(kind, Phrase) and type(met.phrase).__name__ in kind.constructors
        fits = fits and premise.subject.match(met.phrase, self.bound)
        return fits and self.planner.meets(met.result, premise.result, self.bound)

    def _early(self) -> bool:
        """Try the premises that need no phrase, drawing afresh until they hold."""
        plan, start = self.plan, self.bound.branch()
        is_computed = not plan.result.is_invertible
        for _ in range(self.policy.redraws):
            self.has_drawn = False
            holds = False
            with contextlib.suppress(KeyError, IndexError):
                holds = all(self.holds(premise, 0) for premise in plan.order[: plan.early])
            is_testable = is_computed and plan.result.variables <= plan.kinds.keys() - plan.judged
            if holds and (not is_testable or self._concludes()):
                return True
            self.bound.clear()
            self.bound |= start
            if not self.has_drawn:
                return False
        return False

    def _concludes(self) -> bool:
        result = self.plan.result
        if result.is_invertible or self.goal.result is OPEN:
            return True
        self.draw(result)
        return self.planner.meets(result, self.goal.result, self.bound)

    # Premises

    def holds(self, premise: Premise, size: int) -> bool:
        match premise:
            case Derive():
                return self._derive(premise, size)
            case Lookup():
                return self._look_up(premise)
            case Each():
                return self._each(premise, size)
            case Equal(pattern, term):
                is_given = pattern.is_buildable and pattern.variables <= self.bound.keys()
                if is_given and isinstance(term, Computed) and term.projection:
                    self._draw_with(*term.projection, pattern.build(self.bound))
                is_open = term.is_invertible and not term.variables <= self.bound.keys()
                if is_open and (is_given or self.can_draw(pattern)):
                    premise = attrs.evolve(premise, pattern=term, term=pattern)
        if solutions := self.condition(premise, self.bound)[0]:
            self.has_drawn |= len(solutions) > 1
            self.bound |= self.choices.pick(solutions) if type(premise) is Member else solutions[0]
        return bool(solutions)

    def value(self, term: Shape, bound: Bindings) -> Any:
        return self.built(term)

    def _draw_with(self, name: str, field: str, values: Any) -> None:
        """Draw a list of nodes that have these values in a field, as parameters have types."""
        kind, drawer = self.plan.kinds.get(name), self.search.drawer
        if name in self.bound or not isinstance(kind, Many) or type(values) not in SEQUENCES:
            return
        items = drawer.items(kind, len(values), 1, self.planner.judged or [""])
        have_field = all(field in getattr(item, "__match_args__", ()) for item in items)
        if len(items) >= kind.least and have_field:
            pairs = zip(items, values, strict=False)
            self.bound[name] = tuple(attrs.evolve(item, **{field: value}) for item, value in pairs)
            self.has_drawn = True

    def _look_up(self, lookup: Lookup) -> bool:
        """Choose an entry that fits, and prefer one that is not used yet."""
        table, bound, appeal = self.built(lookup.table), self.bound, self.search.appeal
        policy = self.policy
        if not lookup.key.is_invertible or lookup.key.variables <= bound.keys():
            value = entry(table, key := self.built(lookup.key))
            options = [] if value is NOTHING or value is None else [(key, value)]
        else:
            options = [each for each in entries(table) if self.plan.may_be_key(lookup, each[0])]
            if self.search.unfinished and self.choices.chance(policy.finished_routine_share):
                options = [each for each in options if each[0] not in self.search.unfinished]
        fitting = [
            (mark_of(table, key, value), new)
            for key, value in options
            if lookup.pattern.match(value, new := bound.branch()) and lookup.key.match(key, new)
        ]
        if not fitting:
            return False
        self.has_drawn |= len(fitting) > 1
        mark, new = self.choices.weighted(fitting, [appeal.get(mark, 1.0) for mark, _ in fitting])
        is_recursive = appeal.get(mark) == policy.recursive
        if is_recursive and self.choices.chance(policy.refused_recursion_share):
            return False
        appeal.setdefault(mark, policy.used)
        is_statement = self.goal.judgment.name not in self.planner.results
        if is_statement and self.plan.derives and appeal[mark] == policy.used:
            self.assigned.append(mark)
        bound |= new
        return True

    def _derive(self, premise: Derive, size: int) -> bool:
        judgment, subject, bound = premise.claim.judgment, premise.subject, self.bound
        contexts = [self._context(context) for context in premise.contexts]
        is_drawn = subject.variables <= bound.keys() or not subject.is_invertible
        sketch = self.built(subject) if is_drawn else OPEN
        result = DONE if judgment.gives_done else OPEN
        if premise is self.plan.principal and self._may_take_goal_apart(premise):
            bound |= new if premise.result.match(self.goal.result, new := bound.branch()) else {}
        is_known = premise.result.is_buildable and premise.result.variables <= bound.keys()
        if result is OPEN and (is_known or (not is_drawn and self._is_steerable(premise))):
            result = self.built(premise.result)
        kind = self.plan.kind_of(subject) or (kind_of_value(sketch) if is_drawn else self.goal.kind)
        if judgment.gives_done and self._begins_type(kind):
            size = min(size, self.choices.pick(self.search.policy.type_sizes))
        met = self.search.meet(PhraseGoal(judgment, contexts, kind, result, size, sketch))
        if not met or not (is_drawn or subject.match(met.phrase, bound)):
            return False
        return result is not OPEN or self.planner.meets(met.result, premise.result, bound)

    def _begins_type(self, kind: Kind) -> bool:
        """True for a type in another sort of phrase. A deep one may have enormous values."""
        return kind in self.planner.type_kinds and self.goal.kind not in self.planner.type_kinds

    def _may_take_goal_apart(self, premise: Derive) -> bool:
        """Decide whether a `match` inspects a value of the goal's type.

        Its branches can then return the variables that it binds, such as the tail of a list.
        """
        is_bound_anew = premise.result.variables & self.plan.binders - self.bound.keys()
        is_possible = bool(is_bound_anew) and self.goal.result is not OPEN
        return is_possible and self.choices.chance(self.policy.own_type_share)

    def _is_steerable(self, premise: Derive) -> bool:
        return premise.claim.judgment.name in self.planner.results and self.can_draw(premise.result)

    def _context(self, term: Shape) -> Any:
        """Build a context. The variables that it binds anew are not used yet."""
        if type(term) is Variable and term.name in self.bound:
            return self.bound[term.name]
        table = self.built(term)
        keys: list[Any]
        if isinstance(table, dict):
            keys = [key for key in map(self.bound.get, term.variables) if type(key) is str]
        else:
            keys = [0] if type(table) in SEQUENCES and table else []
        for key in keys:
            if (value := entry(table, key)) is not NOTHING:
                self.search.appeal.pop(mark := mark_of(table, key, value), None)
                is_plain = len(set(keys)) == len(keys)  # or the name may well be a parameter's
                may_recur = is_plain and self.plan.result.parts
                if may_recur and self.planner.meets(value, self.goal.result, self.bound):
                    self.search.appeal[mark] = self.policy.recursive
        return table

    def _each(self, loop: Each, size: int) -> bool:
        """Go through the lists that are known, and make the others item by item."""
        outer, pairs = self.bound, columns(loop)
        if loop.collected:
            pairs.append((Variable(ITEM), loop.collected))
        made = [(i, w) for i, w in pairs if w.is_invertible and not w.variables <= outer.keys()]
        known = [(i, list(self.built(whole))) for i, whole in pairs if (i, whole) not in made]
        length = min(len(items) for _, items in known) if known else self._length(made, size)
        rows = []
        for at, share in enumerate(self.policy.sizes(self.choices, size, length)):
            self.bound = outer.branch()
            holds = all(item.match(items[at], self.bound) for item, items in known)
            later = [each for _, items in known for each in items[at:]]
            if holds and self._hold_before(later, loop.inner, share):
                rows.append([self.built(item) for item, _ in made])
            elif known:
                self.bound = outer
                return False
            # What the items share, such as the type of a list's elements, stays for the next.
            local = loop.pattern.variables.union([ITEM], *[inner.binds for inner in loop.inner])
            outer |= {name: value for name, value in self.bound.items() if name not in local}
        self.bound = outer
        kinds = [self.plan.kind_of(whole) for _, whole in made]
        least = max([kind.least for kind in kinds if isinstance(kind, Many)], default=0)
        lists = [tuple(row[at] for row in rows) for at in range(len(made))]
        wholes = zip(made, lists, strict=True)
        return len(rows) >= least and all(w.match(items, outer) for (_, w), items in wholes)

    def _hold_before(self, later: list[Any], premises: list[Premise], size: int) -> bool:
        """Generate premises, seldom using the routines among `later` that have no body yet."""
        search, before = self.search, self.search.unfinished
        routines = [r for r in later if isinstance(r, Node) and Hole in map(type, fields(r))]
        search.unfinished = before | set(map(name_of, routines))
        try:
            return all(self.holds(premise, size) for premise in premises)
        finally:
            search.unfinished = before

    def _length(self, made: Sequence[tuple[Shape, Shape]], size: int) -> int:
        for _, whole in made:
            field = self.plan.fields.get(whole.name) if isinstance(whole, Variable) else None
            hint = self.planner.palette.hints.get(".".join(field or ()))
            if hint and type(length := hint(Bindings(choices=self.choices))) is int:
                return length
            if isinstance(kind := self.plan.kind_of(whole), Many):
                return self.search.drawer.length(kind, size)
        raise Undrawable


def kind_of_value(value: Any) -> Kind:
    if type(value) in SEQUENCES:
        return Many(one_of(map(kind_of_value, value)), 0, len(value))
    return Phrase((type(value).__name__,), "")
