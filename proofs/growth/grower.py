"""Tries edits, and grows a whole program by those that make it do more."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from proofs.growth import edits
from proofs.growth.editor import Edit, Editor
from proofs.growth.experience import Experience
from proofs.growth.grafts import Graft
from proofs.growth.habitat import ILL_FORMED, Habitat, Result
from proofs.growth.plant import Plant, stamped
from semantics.backwards.drawing import Drawer
from semantics.backwards.search import Search
from semantics.grammars.kinds import Token
from semantics.logic.checking import Proof
from semantics.rules.trace import Trace
from semantics.runtime.choices import Choices
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node

SPARE_STEPS, MOST_STEPS = 250, 4000
STEP_BUDGETS = (400, 600, 1000, 2000)
"""A program that runs longer makes every later try slow."""
EMPHASES = (0.3, 1, 1, 3)
MODEST_SHARES, MODEST_DRAWS = (0.1, 0.3, 0.5), 4
CLASH_SHARES = (0, 0.1, 0.5)
DEAD_SHARE, SPARE_DEAD = 0.1, 3
"""Code that never runs can hide ill-made phrases, but some bugs of compilers need it."""
GRAFT_SHARE, UNSEEN_SHARE, CAUGHT_SHARE = 0.3, 0.5, 0.3
"""Of the edits that leave the output as it was, the share that is kept all the same."""
LINK_SHARES, REDRAWN_SHARES = (0.3, 0.7, 0.95), (0.6, 0.3, 0, 0)
"""The latter are the shares of a donor's literals that are drawn again, at each try."""
EDITS = {
    edits.insert: 4,
    edits.show: 2,
    edits.exercise: 3,
    edits.dump: 0.7,
    edits.replace: 2,
    edits.reuse: 5,
    edits.surround: 3,
    edits.refill: 2,
    edits.repeat: 2,
    edits.write: 4,
    edits.share: 1,
    edits.rename: 0.4,
}


class Try(NamedTuple):
    """What became of an edit."""

    edit: Edit
    outcome: Outcome
    trace: Trace
    plant: Plant | None = None
    """The new plant, if it is well formed and ends normally, and its new phrase has run."""


class ModestDrawer(Drawer):
    """Draws a share of its literals small, since an index or a bound must be."""

    share = 0.0

    def token(self, kind: Token) -> Any:
        drawn = super().token(kind)
        if str(drawn)[:1].isdigit() and self.choices.chance(self.share):
            others = [super(ModestDrawer, self).token(kind) for _ in range(MODEST_DRAWS)]
            return min([drawn, *others], key=lambda value: (len(str(value)), value))
        return drawn


class Grower:
    """A curious grower tries what has seldom worked, and adds what it finds to its experience."""

    def __init__(
        self, habitat: Habitat, experience: Experience, choices: Choices, is_curious: bool = False
    ) -> None:
        self.habitat, self.experience, self.choices = habitat, experience, choices
        self.forms, self.is_curious = habitat.repertoire.forms, is_curious
        self.idioms, self.input = habitat.idioms, ""
        self.restyle()

    def restyle(self) -> None:
        """Draw what sets one program apart from the next: which nodes it favours, and so on."""
        choices, forms = self.choices, self.forms

        @functools.cache
        def emphasis(name: str) -> float:
            breadth = forms[name].breadth if name in forms else 1
            return math.sqrt(breadth) if self.is_curious else breadth * choices.pick(EMPHASES)

        self.search = Search(self.habitat.language.declared.planner, choices, emphasis)
        self.search.drawer = self.drawer = ModestDrawer(
            self.search.drawer.palette, choices, emphasis
        )
        self.drawer.share = max(MODEST_SHARES) if self.is_curious else choices.pick(MODEST_SHARES)
        self.clash_share = choices.pick(CLASH_SHARES)
        self.most_steps = choices.pick(STEP_BUDGETS)
        self.link_share = choices.pick(LINK_SHARES)

    def goals(self, plant: Plant) -> dict[int, Proof]:
        if plant.goals is None:
            plant.goals = self.habitat.goals(plant.tree)
        return plant.goals

    # One try

    def planted(self, tree: Node, steps: int = MOST_STEPS) -> Plant:
        """Return a whole tree as a plant, however its run ends."""
        tree, trace = stamped(tree), Trace()
        return self.surveyed(tree, self.habitat.tried(tree, self.input, trace, steps), trace)

    def surveyed(self, tree: Node, result: Result, trace: Trace) -> Plant:
        plant = Plant(tree, self.forms)
        plant.note(result.outcome, trace, sorted(result.rules))
        if not self.habitat.has_runs:
            plant.enliven()
        if self.habitat.repertoire.tags_by_type:
            plant.note_types(self.goals(plant))
        return plant

    def tried(self, old: Plant, edit: Edit) -> Try:
        steps = min(old.outcome.steps * 3 // 2 + SPARE_STEPS, max(MOST_STEPS, old.outcome.steps))
        result = self.habitat.tried(edit.tree, self.input, trace := Trace(), steps)
        plant = None
        if result.outcome.ending is Ending.NORMAL:
            plant = self.surveyed(edit.tree, result, trace)
            spot = plant.by_stamp.get(id(edit.new.span)) if edit.new else None
            has_run = not spot or spot.is_live or (self.is_curious and spot.is_dormant)
            has_run = has_run and not plant.is_misshapen
            if not (has_run and self._heeds_weights(old, plant) and self._means_words(plant, edit)):
                plant = None
        if self.is_curious:
            self._learn(edit, result, trace, None if trace.faults > old.faults else plant)
        return Try(edit, result.outcome, trace, plant)

    def _heeds_weights(self, old: Plant, new: Plant) -> bool:
        shares = self.habitat.repertoire.rule_shares.items()
        return all(
            self.choices.chance(s) for r, s in shares if r in new.rules and r not in old.rules
        )

    def _means_words(self, plant: Plant, edit: Edit) -> bool:
        """True if the run depends on each quoted name that an edit brings in.

        Otherwise it is just a string of the rules, and it may be special to somebody's compiler.
        """
        for word in edit.words:
            other = self.habitat.repertoire.renamed(plant.tree, {word: f"{word}0"})
            again = self.habitat.tried(other, self.input, Trace(), plant.outcome.steps + 1).outcome
            if again.ending is Ending.NORMAL and again.steps == plant.outcome.steps:
                return False
            self.experience.words |= {word: None} if self.is_curious else {}
        return True

    def _learn(self, edit: Edit, result: Result, trace: Trace, plant: Plant | None) -> None:
        """A node's decisions have worked if it was concluded, and failed if it is the guilty one."""
        experience, made = self.experience, edit.made or {}
        if plant:
            experience.note(edit.keys, True)
            for key, (_, keys, signature) in made.items():
                if (spot := plant.by_stamp.get(key)) and spot.is_live:
                    experience.note(keys, True)
                    if spot.tag:
                        experience.yields[signature] = spot.tag
            return
        guilty = _stamp_of(result.refused)
        if result.outcome.ending is not Ending.NORMAL or trace.faults:
            ends = {key: rule for _, s, rule, *_ in trace if (key := _stamp_of(s)) in made}
            for key in filter(ends.get, ends):
                experience.note(made[key].keys, True)
            unfinished = [key for key, rule in ends.items() if not rule]
            at = 0 if result.outcome.ending is Ending.LIMIT else -1
            guilty = unfinished[at] if unfinished else guilty
        if guilty not in made and (edit.words or result.outcome is ILL_FORMED):
            guilty = _stamp_of(edit.new)
        if guilty in made:
            experience.note(made[guilty].keys, False)
        has_cause = guilty in made and guilty != _stamp_of(edit.new)
        experience.note([key for key in edit.keys if not has_cause or key[0] == "source"], False)

    # A whole program

    def grown(self, start: Plant, donors: Sequence[Node], size: int, tries: int) -> list[Try]:
        """Return the tries that were kept, and those that ended badly, from first to last."""
        self._plant, self._found, waiting = start, list[Try](), list(donors)
        for _ in range(tries):
            if self._plant.size >= size or self._has_struck():
                break
            # Grafts come early, so that later edits can tie them together.
            if waiting and (self.choices.chance(GRAFT_SHARE) or self._plant.size * 3 < size):
                donor = self.planted(waiting.pop())
                any(self._adopt(Graft(self._editor(), donor, s).edit()) for s in REDRAWN_SHARES)
            else:
                self._adopt(
                    self.choices.weighted(list(EDITS), list(EDITS.values()))(self._editor())
                )
        any(self._adopt(edits.dump(self._editor(), is_last=True)) for _ in range(2))
        return self._found

    def _editor(self) -> Editor:
        return Editor(self, self._plant)

    def _has_struck(self) -> bool:
        return self.habitat.seeks_defects and any(
            t.outcome.ending is Ending.DEFECT for t in self._found[-4:]
        )

    def _adopt(self, edit: Edit | None) -> bool:
        if not edit:
            return False
        tried = self.tried(self._plant, edit)
        if is_better := bool(tried.plant and self._does_more(tried.plant, self._plant)):
            self._plant = tried.plant or self._plant
        if is_better or tried.outcome.ending in (Ending.FAULT, Ending.DEFECT):
            self._found.append(tried)
        return is_better

    def _does_more(self, new: Plant, old: Plant) -> bool:
        dead = new.size - new.live
        if (
            dead > max(DEAD_SHARE * new.size + SPARE_DEAD, old.size - old.live)
            or new.busy < old.busy
        ):
            return False
        if new.outcome.steps > max(self.most_steps, old.outcome.steps + new.size - old.size + 20):
            return False
        if new.faults > old.faults and not self.choices.chance(CAUGHT_SHARE):
            return False
        is_seen = new.outcome.output != old.outcome.output or not self.habitat.has_runs
        return is_seen or new.size > old.size + 4 or self.choices.chance(UNSEEN_SHARE)


def _stamp_of(subject: Any) -> int:
    """Return the stamp of a node, or of the first item of a list."""
    return id(getattr(subject[0] if type(subject) is tuple and subject else subject, "span", None))
