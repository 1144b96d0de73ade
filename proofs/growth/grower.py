"""Tries edits, and learns from what becomes of them."""

from __future__ import annotations

import functools
import math
from typing import Any, NamedTuple

from proofs.growth.editor import Edit
from proofs.growth.experience import Experience
from proofs.growth.habitat import ILL_FORMED, Habitat, Result
from proofs.growth.plant import Plant
from proofs.growth.stamps import stamped
from proofs.growth.tags import ABRUPT, label_of, tagged
from proofs.growth.tokens import ModestDrawer
from semantics.backwards.search import Search
from semantics.logic.checking import Proof
from semantics.rules.trace import Trace
from semantics.runtime.choices import Choices
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node

SPARE_STEPS, MOST_STEPS = 250, 4000
EMPHASES, MODEST_SHARES = (0.3, 1, 1, 3), (0.1, 0.3, 0.5)
CLASH_SHARES, LINK_SHARES = (0, 0.1, 0.5), (0.3, 0.7, 0.95)
"""The shares of a donor's names that may clash with the plant's, and that become the plant's."""


class Try(NamedTuple):
    """What became of an edit."""

    edit: Edit
    input: str
    outcome: Outcome
    trace: Trace
    plant: Plant | None = None
    """The new plant, if it is well formed and ends normally, and its new phrase has run."""


class Grower:
    """A curious grower tries what has seldom worked, and adds what it finds to its experience."""

    def __init__(
        self, habitat: Habitat, experience: Experience, choices: Choices, is_curious: bool = False
    ) -> None:
        self.habitat, self.experience, self.choices = habitat, experience, choices
        self.forms, self.is_curious = habitat.repertoire.forms, is_curious
        self.idioms = habitat.idioms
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
        self.link_share = choices.pick(LINK_SHARES)

    def goals(self, plant: Plant) -> dict[int, Proof]:
        if plant.goals is None:
            plant.goals = self.habitat.goals(plant.tree)
        return plant.goals

    # One try

    def planted(self, tree: Node, input: str | None = None, steps: int = MOST_STEPS) -> Plant:
        """Return a whole tree as a plant, however its run ends. By default its input is drawn."""
        input = self.habitat.input_for(tree, self.choices) if input is None else input
        tree, trace = stamped(tree), Trace()
        return self.surveyed(tree, input, self.habitat.tried(tree, input, trace, steps), trace)

    def surveyed(self, tree: Node, input: str, result: Result, trace: Trace) -> Plant:
        plant = Plant(tree, self.forms)
        plant.input = input
        plant.note(result.outcome, trace, sorted(result.rules), self.experience.signals)
        passed = self.experience.passed
        for label, is_passed in plant.passages() if self.is_curious else ():
            passed[label] = is_passed or passed.get(label, False)
        if not self.habitat.has_runs:
            plant.enliven()
        if self.habitat.repertoire.tags_by_type:
            plant.note_types(self.goals(plant))
        return plant

    def tried(self, old: Plant, edit: Edit) -> Try:
        steps = min(old.outcome.steps * 3 // 2 + SPARE_STEPS, max(MOST_STEPS, old.outcome.steps))
        result = self.habitat.tried(edit.tree, old.input, trace := Trace(), steps)
        plant = None
        if result.outcome.ending is Ending.NORMAL:
            plant = self.surveyed(edit.tree, old.input, result, trace)
            spot = plant.by_stamp.get(id(edit.new.span)) if edit.new else None
            has_run = not spot or spot.is_live or (self.is_curious and spot.is_dormant)
            has_run = has_run and len(plant.outcome.output) >= edit.must_show * (
                len(old.outcome.output) + 2
            )
            has_run = has_run and self.habitat.repertoire.is_proper(plant)
            if not (has_run and self._heeds_weights(old, plant) and self._means_words(plant, edit)):
                plant = None
        if self.is_curious:
            self._learn(edit, result, trace, None if trace.faults > old.faults else plant)
        return Try(edit, old.input, result.outcome, trace, plant)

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
            again = self.habitat.tried(other, plant.input, Trace(), plant.outcome.steps + 1).outcome
            if again.ending is Ending.NORMAL and again.steps == plant.outcome.steps:
                return False
            self.experience.words |= {word: None} if self.is_curious else {}
        return True

    def _is_cut_short(self, entry: list[Any]) -> bool:
        _, _, rule, result, *_ = entry
        label = label_of(tagged(result)[0])
        return not rule or label == ABRUPT or self.experience.passed.get(label) is False

    def _learn(self, edit: Edit, result: Result, trace: Trace, plant: Plant | None) -> None:
        """A node's decisions have worked if it was concluded, and failed if it is guilty."""
        experience, made = self.experience, edit.made or {}
        if plant:
            experience.note(edit.keys, True)
            for key, (_, keys, signature) in made.items():
                if (spot := plant.by_stamp.get(key)) and spot.is_live:
                    experience.note(keys, True)
                    experience.note([("passes", spot.form.name)], spot.tag != ABRUPT)
                    if spot.tag and (spot.is_fetched or not spot.form.fetch):
                        experience.yields[signature] = spot.tag
            return
        guilty = _stamp_of(result.refused)
        if result.outcome.ending is not Ending.NORMAL or trace.faults:
            last = {key: entry for entry in trace if (key := _stamp_of(entry[1])) in made}
            unfinished = [key for key, entry in last.items() if self._is_cut_short(entry)]
            for key in [each for each in last if each not in unfinished]:
                experience.note(made[key].keys, True)
            at = 0 if result.outcome.ending is Ending.LIMIT else -1
            guilty = unfinished[at] if unfinished else guilty
        if guilty not in made and (edit.words or result.outcome is ILL_FORMED):
            guilty = _stamp_of(edit.new)
        if guilty in made:
            experience.note(made[guilty].keys, False)
        has_cause = guilty in made and guilty != _stamp_of(edit.new)
        experience.note(
            [
                key
                for key in edit.keys
                if not has_cause or key[0] in ("source", "writes", "prints", "join")
            ],
            False,
        )


def _stamp_of(subject: Any) -> int:
    """Return the stamp of a node, or of the first item of a list."""
    return id(getattr(subject[0] if type(subject) is tuple and subject else subject, "span", None))
