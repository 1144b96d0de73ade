"""Explores a language with tiny programs, and keeps the smallest witness of each feature.

A try on a tiny program is cheap, and each witness is a step towards the next: a class, an instance
of it, a call of its method. So this is where deep features are found, and where experience is gained.
"""

from __future__ import annotations

import collections
import itertools
from collections.abc import Callable, Iterable
from typing import NamedTuple

from proofs.growth.edits import Edit, Editor
from proofs.growth.experience import Experience
from proofs.growth.experiments import (
    Experiment,
    with_body,
    with_declaration,
    with_lead,
    with_rule,
    with_value,
)
from proofs.growth.features import Feature, features
from proofs.growth.grower import Grower, Try
from proofs.growth.habitat import Habitat, Result
from proofs.growth.idioms import idiom
from proofs.growth.loops import LoopSearch, promise_as_counter
from proofs.growth.plant import ABRUPT, DONE, Plant, Spot
from proofs.growth.repertoire import Repertoire
from semantics.runtime.choices import Choices
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node

SMALL, LARGEST_WITNESS = 8, 40
UNSEEN_COST = 4
"""What it costs a witness if the output does not show its feature."""
WALK_SHARE, GRAFT_SHARE = 0.15, 0.04
AGENDA_SHARE, NEW_LEAD_SHARE = 0.75, 0.3
RELIABLE, RELIABLY_OFTEN, ROUND = 0.6, 5, 2000
RETRIES, HOPELESS, LEAD_TRIES, ENOUGH_LOOPS = 2, 3, 60, 4
RESTYLED_EVERY, MOST_PRUNINGS = 100, 6
LOOPS_EVERY, LOOPS_EVERY_LATER = 150, 1000
"""How many tries lie between two searches for a loop, before the first is found and after it."""
RIVALS = 6
"""A feature is chosen as the rarest of this many."""
MOST_ALIKE, ENDLESS = 3, 5
EDITS = {
    Editor.insert: 9,
    Editor.show: 1,
    Editor.replace: 5,
    Editor.reuse: 2,
    Editor.surround: 4,
    Editor.refill: 2,
    Editor.repeat: 1,
    Editor.prune: 3,
    Editor.rename: 0.4,
    Editor.christen: 1,
}


class Family(NamedTuple):
    """How much attention the features of one family get."""

    explored: float
    grafted: float
    experiments: Callable[[Repertoire, Spot], Iterable[Experiment]] | None = None


FAMILIES = {
    "rule": Family(3, 4, with_rule),
    "body": Family(1.5, 0.5, with_body),
    "value": Family(2, 0.5, with_value),
    "declaration": Family(1, 0, with_declaration),
    "call": Family(2, 2),
    "loop": Family(1, 2.5),
    "recursion": Family(0.5, 0.5),
    "exit": Family(0.7, 1),
    "name": Family(1.5, 1.5),
    "scope": Family(1.5, 2),
    "word": Family(2, 2),
    "flow": Family(1.5, 1.5),
    "within": Family(1, 1),
    "shape": Family(1, 1.5),
    "operation": Family(1, 2),
    "dormant": Family(0.5, 0),
}


class Witness(NamedTuple):
    plant: Plant
    features: dict[Feature, Spot]
    seen: frozenset[Feature] = frozenset()
    """The features that came with a change of the output, and so are likely to show in it."""

    def cost(self, feature: Feature) -> int:
        return self.plant.clutter + UNSEEN_COST * (feature not in self.seen)


class Planned(NamedTuple):
    feature: Feature
    experiment: Experiment
    failures: int = 0


class Nursery:
    def __init__(self, habitat: Habitat, choices: Choices) -> None:
        self.habitat, self.choices, self.experience = habitat, choices, Experience()
        self.grower = Grower(habitat, self.experience, choices, is_curious=True)
        self.archive: dict[Feature, Witness] = {}
        self.families: dict[object, list[Feature]] = {}
        self.leads: dict[Feature, Witness] = {}
        """A small failed run for each constructor and each way in which it has failed."""
        self.defects: dict[tuple[str, str], Node] = {}
        """The first tree for each kind of defect of the definition that has been met."""
        self.hits, self.grafts = collections.Counter[Feature](), collections.Counter[Feature]()
        self.tries = self.latest_find = 0
        self._unplanned, self._agenda = list[Feature](), list[Planned]()
        self._planned, self._turns = dict[Feature, Witness](), collections.Counter[Feature]()
        self._new_leads, self._next_round = list[Feature](), ROUND
        self._trimmed: set[Feature] = set()
        self._next_search, self._last = LOOPS_EVERY, list[Witness]()

    def sow(self, plants: Iterable[Plant]) -> None:
        for plant in plants:
            if plant.ends_well:
                self._admit(plant, None)

    def explore(self, tries: int) -> None:
        """Go on until there have been this many tries in all."""
        while self.archive and self.tries < tries:
            if self.choices.chance(1 / RESTYLED_EVERY):
                self.grower.restyle()
            if self.tries >= self._next_search:
                self._seek_loop()
            elif self._new_leads:
                self._follow(self._new_leads.pop())
            elif self.choices.chance(AGENDA_SHARE) and (self._agenda or self._plan()):
                self._experiment(self._agenda.pop())
            else:
                self._wander()

    def _try(self, witness: Witness, edit: Edit | None) -> Plant | None:
        self.tries += 1
        if edit:
            self._take(tried := self.grower.tried(witness.plant, edit), witness)
        return tried.plant if edit else None

    def _seek_loop(self) -> None:
        is_found = len(self.families.get("loop", ())) >= ENOUGH_LOOPS
        self._next_search = self.tries + (LOOPS_EVERY_LATER if is_found else LOOPS_EVERY)
        uses = [feature for feature in self.families.get("value", ()) if len(feature) > 3]
        if not any(weights := [promise_as_counter(self.archive[f].features[f]) for f in uses]):
            return
        witness = self._witness(feature := self.choices.weighted(uses, weights))
        variable = witness.features[feature]
        for gap in Editor(self.grower, witness.plant).steps_after(variable)[:1]:
            for tried in LoopSearch(self.grower, witness.plant, variable, gap).tries():
                self.tries += 1
                self._take(tried, witness)

    def _plan(self) -> bool:
        """Put the experiments for one feature on the agenda. Return False if there are none."""
        if not self._unplanned and self.tries >= self._next_round:
            # A witness may have been a poor one, so a better one gets another turn.
            self._unplanned = [f for f, old in self._planned.items() if self.archive[f] is not old]
            self._next_round = self.tries + ROUND
        while self._unplanned and not self._agenda:
            feature = min(self._unplanned, key=lambda f: self._turns[f[:2]] * (f[0] == "value"))
            self._unplanned.remove(feature)
            self._turns[feature[:2]] += 1
            witness = self._planned[feature] = self._witness(feature)
            plan = FAMILIES[feature[0]].experiments
            found = plan(self.habitat.repertoire, witness.features[feature]) if plan else ()
            self._agenda = [
                Planned(feature, each) for each in found if self._is_open(each, feature)
            ]
        return bool(self._agenda)

    def _is_open(self, experiment: Experiment, feature: Feature) -> bool:
        """False if an experiment is known to work, or has failed too often for now."""
        wins, tries = self.experience.counts.get(experiment.key, (0, 0))
        if wins:
            return self.experience.rate((experiment.constructor,), 0) < RELIABLE
        return feature[0] == "body" or tries < HOPELESS + self.tries // ROUND

    def _experiment(self, planned: Planned) -> None:
        witness = self.archive[planned.feature]
        editor = Editor(self.grower, witness.plant, witness.features[planned.feature])
        if not self._try(witness, planned.experiment.edit(editor)) and planned.failures < RETRIES:
            self._agenda.append(planned._replace(failures=planned.failures + 1))

    def _follow(self, lead: Feature) -> None:
        """Try to mend a run that has failed at a new rule, or at a node that has never worked."""
        witness = self.leads[lead]
        for experiment in itertools.islice(
            with_lead(self.habitat.repertoire, witness.plant), LEAD_TRIES
        ):
            if self._is_promising(lead, witness.plant):
                self._try(
                    witness,
                    experiment.edit(Editor(self.grower, witness.plant, witness.plant.guilty)),
                )

    def _is_promising(self, lead: Feature, plant: Plant) -> bool:
        is_new = any(("rule", rule) not in self.archive for rule in plant.rules)
        has_worked = self.experience.counts.get(lead[:1], (0, 0))[0]
        return not has_worked or (is_new and has_worked < RELIABLY_OFTEN)

    def _wander(self) -> None:
        """Make a random edit near a rare feature, or go on from the last plant."""
        last, self._last, aimed = self._last, [], None
        if last and self.choices.chance(WALK_SHARE):
            witness = last[0]
        else:
            witness = self._witness(feature := self._rare(self.hits, 0))
            aimed = witness.features[feature]
        self._try(witness, self._edited(witness.plant, aimed))

    def _witness(self, feature: Feature) -> Witness:
        """Return a feature's witness. The first time, take out of it what the feature can spare."""
        if feature not in self._trimmed and self.archive[feature].plant.size > SMALL:
            self._trimmed.add(feature)
            spared, tries = 0, 0
            while tries < max(MOST_PRUNINGS, (witness := self.archive[feature]).plant.size // 2):
                edits = Editor(self.grower, witness.plant, witness.features[feature]).prunings()
                if not (edit := next(itertools.islice(edits, spared, None), None)):
                    break
                if plant := self.grower.tried(witness.plant, edit).plant:
                    self._admit(plant, witness)
                spared, tries = spared + (self.archive[feature] is witness), tries + 1
            self.tries += tries
        return self.archive[feature]

    def _rare(self, counts: collections.Counter[Feature], purpose: int) -> Feature:
        families = list(self.families)
        family = self.choices.weighted(families, [FAMILIES[each][purpose] for each in families])
        rivals = [self.choices.pick(self.families[family]) for _ in range(RIVALS)]
        counts[feature := min(rivals, key=counts.__getitem__)] += 1
        return feature

    def _edited(self, plant: Plant, aimed: Spot | None) -> Edit | None:
        editor = Editor(self.grower, plant, aimed)
        if self.choices.chance(0.9 * plant.size / LARGEST_WITNESS - 0.45):
            edit = editor.prune()
        elif self.choices.chance(GRAFT_SHARE):
            donor = self.archive[self._rare(self.hits, 1)].plant
            edit = editor.graft(donor) if donor.size + plant.size < LARGEST_WITNESS else None
        else:
            edit = self.choices.weighted(list(EDITS), list(EDITS.values()))(editor)
        return edit

    def _take(self, tried: Try, parent: Witness) -> None:
        outcome, tree = tried.outcome, tried.edit.tree
        if tried.plant:
            self._last = [self._admit(tried.plant, parent)]
            self._note_printer(tried, parent.plant)
            return
        if outcome.ending is Ending.DEFECT and self.habitat.counts_defects:
            kind = outcome.kind, self.habitat.culprit(outcome)
            if kind not in self.defects and self.habitat.has_text(tree):
                self.defects[kind] = tree
        if outcome.ending is Ending.LIMIT:
            self._note_repeated(tried)
        elif outcome.ending is not Ending.NORMAL and tried.trace and not tried.edit.words:
            self._note_lead(tried)

    def _note_lead(self, tried: Try) -> None:
        unfinished = (subject for _, subject, rule, _, _ in reversed(tried.trace) if not rule)
        guilty = next((subject for subject in unfinished if isinstance(subject, Node)), None)
        lead = type(guilty).__name__, tried.outcome.kind
        if lead in self.leads and not self.choices.chance(NEW_LEAD_SHARE):
            return
        plant = self.grower.surveyed(tried.edit.tree, Result(tried.outcome), tried.trace)
        is_due = self._turns[lead] <= self.tries // ROUND and self._is_promising(lead, plant)
        if is_due or lead not in self.leads or plant.clutter < self.leads[lead].plant.clutter:
            self.leads[lead] = Witness(plant, {})
        if is_due:
            self._turns[lead] += 1
            self._new_leads.append(lead)

    def _admit(self, plant: Plant, parent: Witness | None) -> Witness:
        own = features(plant, self.experience.words)
        witness = Witness(plant, own, self._seen(plant, own, parent))
        self.hits.update(own.keys())
        archive = self.archive
        better = [f for f in own if f not in archive or witness.cost(f) < archive[f].cost(f)]
        if better and self.habitat.has_text(plant.tree):
            for feature in better:
                if feature not in archive:
                    self.families.setdefault(feature[0], []).append(feature)
                    self.latest_find = self.tries
                    self._unplanned += [feature] if FAMILIES[feature[0]].experiments else []
                archive[feature] = witness
                if feature[0] == "operation":
                    self._note_operation(plant, own[feature])
        return witness

    def _seen(
        self, plant: Plant, own: dict[Feature, Spot], parent: Witness | None
    ) -> frozenset[Feature]:
        if not (parent and self.habitat.shows_output):
            return frozenset(own if plant.outcome.output or not self.habitat.shows_output else ())
        if plant.outcome.output == parent.plant.outcome.output:
            return parent.seen
        if plant.size < parent.plant.size or not plant.outcome.output:
            return parent.seen if plant.outcome.output and plant.size < SMALL else frozenset()
        return parent.seen.union([feature for feature in own if feature not in parent.features])

    def _note_printer(self, tried: Try, old: Plant) -> None:
        """Keep the smallest new item that prints a literal, as a model for printing anything."""
        plant, new = tried.plant, tried.edit.new
        if not (plant and new and len(plant.outcome.output) > len(old.outcome.output)):
            return
        spot, printers = plant.by_stamp.get(id(new.span)), self.experience.printers
        if not (spot and spot.path and 1 < spot.size == plant.size - old.size):
            return
        hole = plant.spots[spot.number + spot.size - 1]
        found = not hole.form.named and idiom(plant, spot, hole, self.experience.words)
        if found and all(
            (found.constructor, found.size) != (p.constructor, p.size) for p in printers
        ):
            least = min(each.size for each in (found, *printers))
            printers[:] = [each for each in (*printers, found) if each.size == least]

    def _note_operation(self, plant: Plant, spot: Spot) -> None:
        words = [m for m in plant.mentions if m.name in self.experience.words]
        callees = [m for m in words if spot in (m.spot, m.spot.owner)]
        for hole in (
            spot.children
            if spot.tag not in (None, ABRUPT, DONE) and not spot.slot.holds_steps
            else ()
        ):
            found = idiom(plant, spot, hole, self.experience.words)
            if found and hole.tag and not (callees and hole is callees[0].spot):
                constants = [getattr(spot.node, slot.field) for slot in spot.form.choices]
                key = spot.form.name, *constants, *[m.name for m in callees[:1]], spot.tag
                known = self.experience.operations.setdefault(hole.tag, {})
                known[key] = (*known.get(key, ())[-MOST_ALIKE:], found)

    def _note_repeated(self, tried: Try) -> None:
        plant = self.grower.surveyed(tried.edit.tree, Result(tried.outcome), tried.trace)
        for spot in plant.spots:
            if spot.owner and spot.runs > ENDLESS * spot.owner.entries and not spot.is_called:
                self.experience.repeated[spot.slot.key] = None

    def donors(self, nodes: int) -> list[Plant]:
        """Return witnesses with about this many nodes in all, of features that are seldom grafted."""
        chosen: list[Plant] = []
        for _ in range(nodes):
            witness = self._witness(self._rare(self.grafts, 1))
            if self.choices.chance(self.habitat.repertoire.scarcity(witness.plant)):
                chosen.append(witness.plant)
                self.grafts.update(witness.features.keys())
                if (nodes := nodes - witness.plant.size) <= 0:
                    break
        return chosen
