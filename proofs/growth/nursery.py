"""Explores a language with tiny programs.

A try on a tiny program is cheap, and each witness is a step towards the next: a class, an instance
of it, a call of its method. So this is where deep features are found, and experience is gained.
"""

from __future__ import annotations

import collections
import itertools
from collections.abc import Iterable

from proofs.growth import closures, edits, interplay, pruning, showing
from proofs.growth.agenda import ROUND, Agenda
from proofs.growth.archive import Archive, Witness
from proofs.growth.chases import chase, with_lead
from proofs.growth.editor import Edit, Editor
from proofs.growth.experience import Experience
from proofs.growth.features import Feature
from proofs.growth.grafts import Graft
from proofs.growth.grower import Grower, Try
from proofs.growth.habitat import Habitat, Result, is_hang
from proofs.growth.loops import LoopSearch, RecursionSearch, promise_as_counter, restarted
from proofs.growth.mishaps import Mishaps
from proofs.growth.plant import Plant
from semantics.rules.trace import Trace
from semantics.runtime.choices import Choices
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node

SMALL, MIDDLING, LARGE = 6, 16, 30
"""Witnesses of these sizes are never pruned, pruned for experiments only, and mostly pruned."""
AGENDA_SHARE, WALK_SHARE, GRAFT_SHARE, NEW_LEAD_SHARE = 0.55, 0.15, 0.04, 0.3
CHASE_SHARE, KIN_SHARE, CHASE_TRIES = 0.6, 0.8, 150
CHASED_FROM = ("start", "value", "body", "call", "declaration")
RESTYLED_EVERY = 100
LEAD_TRIES, LEAST_PRUNINGS, SELDOM = 60, 6, 5
FIRST_LEAD, LEAD_PAUSE = 600, 8
"""Leads wait until what is easy has worked, and for this many tries for each that they take."""
SEARCH_EVERY, SEARCH_SLOWING = 200, 1.05
"""The tries between the first two searches for a loop, and how much later each next one comes."""
SEARCHES: list[type[LoopSearch | RecursionSearch]] = [LoopSearch, RecursionSearch]
LONG_RUN, LARGE_RUN = 200, 30
"""A try counts as one more for each so many steps that it takes, and nodes that it has."""
ENDLESS, SURVEYED_MISHAPS = 5, 5
EDITS = {
    edits.insert: 8,
    showing.show: 1,
    showing.exercise: 2,
    edits.replace: 5,
    interplay.reuse: 3,
    edits.surround: 4,
    edits.refill: 2,
    interplay.repeat: 1,
    interplay.write: 2,
    interplay.share: 0.5,
    closures.invoke: 2,
    interplay.shadow: 0.5,
    interplay.extract: 2,
    pruning.prune: 1,
    interplay.rename: 0.5,
    edits.christen: 0.5,
}


def _last_subject(trace: Trace) -> str:
    """Return the constructor of the innermost node that a run has not got past."""
    unfinished = (entry[1] for entry in reversed(trace) if not entry[2])
    return type(next((each for each in unfinished if isinstance(each, Node)), None)).__name__


class Nursery:
    def __init__(self, habitat: Habitat, choices: Choices) -> None:
        self.habitat, self.choices, self.experience = habitat, choices, Experience()
        self.grower = Grower(habitat, self.experience, choices, is_curious=True)
        self.archive = Archive(self.grower, self._on_find)
        self.defects: dict[tuple[str, str], Try] = {}
        """The first try for each kind of defect of the definition that has been met."""
        self.mishaps = Mishaps(choices)
        self.tries = self.latest_find = 0
        self._agenda = Agenda(self)
        self._turns = collections.Counter[Feature]()
        self._leads = list[tuple[Feature, Plant]]()
        """Failed runs that are worth mending, each with its guilty constructor and its fault."""
        self._tended, self._last = set[Feature](), list[Plant]()
        self._next_lead = FIRST_LEAD
        faults = habitat.language.ruleset.fault_rules()
        self._missing = [rule for rule in habitat.rules if rule not in faults]
        self._next_searches = dict.fromkeys(SEARCHES, SEARCH_EVERY)

    def sow(self, plants: Iterable[Plant]) -> None:
        for plant in plants:
            if plant.ends_well and self.habitat.repertoire.is_proper(plant):
                self.archive.admit(plant)

    def explore(self, tries: int) -> None:
        """Go on until there have been this many tries in all."""
        while self.archive and self.tries < tries:
            if self.choices.chance(1 / RESTYLED_EVERY):
                self.grower.restyle()
            if due := [search for search, at in self._next_searches.items() if self.tries >= at]:
                self._search(due[0])
            elif self._leads and self.tries >= self._next_lead:
                self._follow()
            elif not (
                (self.choices.chance(AGENDA_SHARE) and self._agenda.run_one()) or self._chase()
            ):
                self._wander()

    def _on_find(self, feature: Feature) -> None:
        self.latest_find = self.tries
        self._agenda.add(feature)

    # Witnesses

    def witness(self, feature: Feature) -> Witness:
        """Return a feature's witness. The first time, prune it and let it print its value."""
        if feature not in self._tended:
            self._tended.add(feature)
            self._prune(feature)
            plant, own = self.archive[feature]
            if self.experience.printer and own[feature].is_unseen:
                self.attempt(plant, showing.reveal(self.editor(feature)))
        return self.archive[feature]

    def _prune(self, feature: Feature) -> None:
        """After a pruning that works, those that have failed are passed over."""
        failures, pruned, prunings = 0, None, iter(list[Edit]())
        for turn in itertools.count():
            plant = self.archive[feature].plant
            if plant.size <= SMALL or turn > max(LEAST_PRUNINGS, plant.size * 2 // 3):
                return
            if plant is not pruned:
                pruned = plant
                prunings = itertools.islice(pruning.prunings(self.editor(feature)), failures, None)
            if not (edit := next(prunings, None)):
                return
            self.attempt(plant, edit)
            failures += self.archive[feature].plant is plant

    def editor(self, feature: Feature) -> Editor:
        plant, own = self.archive[feature]
        return Editor(self.grower, plant, own[feature])

    # Random edits

    def _wander(self) -> None:
        """Make an edit near a rare feature, or go on from the last plant."""
        last, self._last, aimed = self._last, [], None
        if last and self.choices.chance(WALK_SHARE):
            plant = last[0]
        else:
            plant, own = self.archive[feature := self.archive.rare(self.archive.hits)]
            plant, own = self.witness(feature) if plant.size > MIDDLING else (plant, own)
            aimed = own[feature]
        self.attempt(plant, self._some_edit(Editor(self.grower, plant, aimed)))

    def _chase(self) -> bool:
        """Now and then aim at a rule that nothing has reached, less often the longer that fails."""
        repertoire, archive = self.habitat.repertoire, self.archive
        self._missing = [rule for rule in self._missing if ("rule", rule) not in archive]
        weights = [CHASE_TRIES / (CHASE_TRIES + self._turns["rule", r]) for r in self._missing]
        if not self.choices.chance(CHASE_SHARE * min(sum(weights), 1)):
            return False
        rule = self.choices.weighted(self._missing, weights)
        self._turns["rule", rule] += 1
        _, constructors = repertoire.subjects.get(rule, ("", []))
        kin: list[Feature] = [
            ("rule", each)
            for each in (*repertoire.siblings(rule), *repertoire.rules_about(constructors))
        ]
        kin += (
            [f for f in archive.families["shape"] if f[2] in constructors]
            if "shape" in archive.families
            else []
        )
        if (kin := [each for each in kin if each in archive]) and self.choices.chance(KIN_SHARE):
            feature = self.choices.pick(kin)
        else:
            feature = archive.rare(archive.hits, among=CHASED_FROM)
        self.witness(feature)
        editor = self.editor(feature)
        self.attempt(editor.plant, chase(editor, rule, constructors))
        return True

    def _some_edit(self, editor: Editor) -> Edit | None:
        if self.choices.chance(min(editor.plant.size / LARGE - 0.6, 0.8)):
            return pruning.prune(editor)
        if self.choices.chance(GRAFT_SHARE):
            donor = self.archive[self.archive.rare(self.archive.hits)].plant
            return (
                Graft(editor, donor, 0).edit() if donor.size + editor.plant.size < LARGE else None
            )
        return self.choices.weighted(list(EDITS), list(EDITS.values()))(editor)

    # Leads and searches

    def _follow(self) -> None:
        """Try to mend a run that has failed at a new rule, or at a node that has never worked."""
        self._leads.sort(key=lambda each: -each[1].size)
        (lead, plant), before = self._leads.pop(), self.tries
        experiments = with_lead(Editor(self.grower, plant, plant.guilty))
        for experiment in itertools.islice(experiments, LEAD_TRIES):
            if not self._is_promising(lead, plant):
                break
            self.attempt(plant, experiment.edit(Editor(self.grower, plant, plant.guilty)))
        self._next_lead = self.tries + LEAD_PAUSE * (self.tries - before)

    def _is_promising(self, lead: Feature, plant: Plant) -> bool:
        is_new = any(("rule", rule) not in self.archive for rule in plant.rules)
        wins = self.experience.counts.get(lead[:1], (0, 0))[0]
        return not wins or (is_new and wins < SELDOM)

    def _search(self, search: type[LoopSearch | RecursionSearch]) -> None:
        uses = [f for f in self.archive.families.get("counter", ()) if search.suits(f)]
        rate, found = self.experience.rate, self.latest_find
        weights = [promise_as_counter(self.archive[f].features[f]) * rate(f[:3]) for f in uses]
        if any(weights):
            plant, own = self.witness(feature := self.choices.weighted(uses, weights))
            counter, new = own[feature], self.attempt(plant, restarted(self.editor(feature)))
            if new and new.size == plant.size:
                plant, counter = new, new.spots[counter.number]
            for tried in search(self.grower, plant, counter).tries():
                self._take(tried)
            self.experience.note([feature[:3]], self.latest_find > found)
        self._next_searches[search] = round(self.tries * SEARCH_SLOWING) + SEARCH_EVERY

    # Results

    def attempt(self, plant: Plant, edit: Edit | None) -> Plant | None:
        """Try an edit, and take in all that it shows. Return the new plant, if it has worked."""
        self.tries += plant.size // LARGE_RUN if edit else 1
        return self._take(self.grower.tried(plant, edit)) if edit else None

    def _take(self, tried: Try) -> Plant | None:
        self.tries += 1 + tried.outcome.steps // LONG_RUN
        ending = tried.outcome.ending
        if tried.plant:
            self.archive.admit(tried.plant)
            self._last = [tried.plant]
        elif ending is Ending.LIMIT:
            self._note_repeated(self._surveyed(tried))
        elif (
            ending is not Ending.NORMAL
            and tried.trace
            and not (tried.edit.words or is_hang(tried.outcome))
        ):
            self._note_lead(tried)
        if ending is Ending.FAULT and not tried.edit.words:
            self._note_mishap(tried)
        if ending is Ending.DEFECT and self.habitat.counts_defects:
            kind = tried.outcome.kind, self.habitat.culprit(tried.outcome)
            if kind not in self.defects and self.habitat.has_text(tried.edit.tree):
                self.defects[kind] = tried
        return tried.plant

    def _surveyed(self, tried: Try) -> Plant:
        return self.grower.surveyed(
            tried.edit.tree, tried.input, Result(tried.outcome), tried.trace
        )

    def _note_mishap(self, tried: Try) -> None:
        """Surveying a run is slow, so only a sample of those that end alike is looked at."""
        self._turns[end := (tried.outcome.kind, _last_subject(tried.trace))] += 1
        if self.choices.chance(SURVEYED_MISHAPS / self._turns[end] ** 0.5):
            self.mishaps.admit(plant := self._surveyed(tried))
            self.archive.lessons.of_mishap(plant)
            rules = self.habitat.language.ruleset.rules
            abrupt = [
                name for name in plant.rules if name in rules and rules[name].conclusion.raises
            ]
            self._missing = [name for name in self._missing if name not in abrupt]

    def _note_repeated(self, plant: Plant) -> None:
        for spot in plant.spots:
            if spot.owner and spot.runs > ENDLESS * spot.owner.entries and not spot.is_called:
                self.experience.repeated[spot.slot.key] = None

    def _note_lead(self, tried: Try) -> None:
        lead = _last_subject(tried.trace), tried.outcome.kind
        is_due = self._turns[lead] <= self.tries // ROUND
        if is_due and (not self._turns[lead] or self.choices.chance(NEW_LEAD_SHARE)):
            self._turns[lead] += 1
            if self._is_promising(lead, plant := self._surveyed(tried)):
                self._leads.append((lead, plant))
