"""Grows one whole program, by grafts and by the edits that make it do more."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from proofs.growth import closures, edits, interplay, showing
from proofs.growth.editor import Edit, Editor
from proofs.growth.grafts import Graft
from proofs.growth.grower import Grower
from proofs.growth.plant import Plant
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node

Move = Callable[[Editor], Edit | None]
STEP_BUDGETS, SPARE_STEPS = (400, 500, 800, 1500), 20
"""A program that runs longer makes every later try slow."""
MOST_WORK = 10_000
"""A program grows no further once its tries have taken this many steps in all."""
DEAD_SHARE, SPARE_DEAD, PROBED_DEAD = 0.1, 4, 6
"""Code that never runs can hide ill-made phrases, but some bugs of compilers need it."""
UNSEEN_SHARE, CAUGHT_SHARE, LARGE_EDIT = 0.5, 0.3, 4
"""The shares that are kept of the small edits that print nothing new, and of those that fault."""
GRAFT_SHARE, REDRAWN_SHARES = 0.3, (0.6, 0.3, 0, 0)
"""The latter are the shares of a donor's literals that are drawn again, at each try."""
MISHAP_TRIES, LATE = 3, 0.8
PROBES, MOST_PROBE_DRAWS, LAST_ECHOES, LAST_DUMPS = (0, 1, 1, 2, 3), 8, 2, 3

EDITS: dict[Move, float] = {
    edits.insert: 4,
    edits.replace: 2,
    edits.surround: 3,
    edits.refill: 2,
    showing.show: 2,
    showing.exercise: 3,
    showing.dump: 0.7,
    interplay.reuse: 5,
    interplay.write: 3,
    interplay.repeat: 1.5,
    closures.invoke: 2,
    closures.capture: 1,
    closures.carry: 0.5,
    interplay.echo: 2,
    interplay.share: 0.5,
    interplay.rename: 0.4,
}
SEQUELS: dict[tuple[Move, ...], float] = {
    (interplay.shadow, showing.dump_at_end): 2,
    (interplay.shadow, interplay.mention, interplay.mention, showing.dump_at_end): 2,
    (interplay.rename, showing.dump_at_end): 1,
    (interplay.clone,): 3,
    (closures.capture,): 2,
    (closures.carry,): 4,
    (interplay.extract, closures.write_inside, showing.dump_at_end): 1.5,
    (closures.nest, interplay.clone): 1.5,
    (interplay.write, interplay.write): 2,
    (closures.enclose, closures.read_inside, closures.write_after, showing.dump_at_end): 2.5,
    (closures.enclose, closures.write_inside, closures.read_inside, showing.dump_at_end): 2,
    (interplay.extract, interplay.write, showing.dump_at_end): 1.5,
    (interplay.share, showing.dump_at_end): 1.5,
    (interplay.share, interplay.write, showing.dump_at_end): 1,
    (closures.invoke, showing.dump_at_end): 2,
    (interplay.echo,): 3,
    (interplay.trap,): 5,
    (interplay.reuse,): 2,
}
"""The edits that probe a donor while it is small and a try is cheap. Each needs the first."""


class Cultivation:
    def __init__(self, grower: Grower, start: Plant) -> None:
        self.grower, self.choices, self.plant = grower, grower.choices, start
        self.work, self.stages = 0, [start.tree]
        """The trees that have been kept, from first to last."""
        self.defect: Node | None = None
        """The tree that has shown a defect, if one is sought."""
        self.most_steps, self.is_probing = self.choices.pick(STEP_BUDGETS), False

    def grow(self, donors: Sequence[Node], size: int, tries: int) -> None:
        waiting = list(donors)
        self.probe()
        for _ in range(tries):
            if self.plant.size >= size or self.work > MOST_WORK or self.defect:
                break
            # Grafts come early, so that later edits can tie them together.
            if waiting and (self.choices.chance(GRAFT_SHARE) or self.plant.size * 3 < size):
                self._graft(waiting.pop(0))
            else:
                self._make(self.choices.weighted(list(EDITS), list(EDITS.values())))
        for _ in range(LAST_ECHOES):
            self._make(interplay.echo)
        for _ in range(LAST_DUMPS):
            if self._make(showing.dump_at_end) and not self.plant.prints_result:
                break

    def probe(self) -> None:
        """Make some of the `SEQUELS` of edits."""
        wanted, self.is_probing = self.choices.pick(PROBES), True
        for _ in range(wanted):
            self._make(edits.embrace)
        for _ in range(MOST_PROBE_DRAWS):
            if not wanted:
                break
            first, *others = self.choices.weighted(list(SEQUELS), list(SEQUELS.values()))
            edit = first(self._editor())
            wanted -= bool(edit)
            for move in others if edit and self._adopt(edit) else ():
                self._make(move, edit)
        self.is_probing = False

    def end_in(self, mishap: Node) -> None:
        """Add a donor that faults at the end, or else take that alone."""
        donor, old = self.grower.planted(mishap, self.plant.input), self.plant.outcome
        for _ in range(MISHAP_TRIES):
            if edit := Graft(self._editor(), donor, 0, is_last=True).edit():
                outcome = self.grower.tried(self.plant, edit).outcome
                if outcome.steps > LATE * old.steps and outcome.kind == donor.outcome.kind:
                    return self.stages.append(edit.tree)
        self.stages.append(mishap)

    def _graft(self, tree: Node) -> None:
        donor = Cultivation(self.grower, self.grower.planted(tree, self.plant.input))
        donor.probe()
        for share in REDRAWN_SHARES:
            if self._adopt(Graft(self._editor(), donor.plant, share).edit()):
                return

    def _editor(self) -> Editor:
        return Editor(self.grower, self.plant)

    def _make(self, move: Move, after: Edit | None = None) -> bool:
        aimed = self.plant.by_stamp.get(id(after.aim.span)) if after and after.aim else None
        (editor := Editor(self.grower, self.plant, aimed)).focus = after.focus if after else None
        return self._adopt(move(editor))

    def _adopt(self, edit: Edit | None) -> bool:
        if not edit:
            return False
        tried = self.grower.tried(self.plant, edit)
        self.work += tried.outcome.steps
        if tried.outcome.ending is Ending.DEFECT and self.grower.habitat.seeks_defects:
            self.defect = self.defect or edit.tree
        if not (tried.plant and self._does_more(tried.plant, self.plant)):
            return False
        self.plant = tried.plant
        self.stages.append(edit.tree)
        return True

    def _does_more(self, new: Plant, old: Plant) -> bool:
        growth = new.size - old.size
        spare_dead = PROBED_DEAD if self.is_probing else SPARE_DEAD
        most_dead = max(DEAD_SHARE * new.size + spare_dead, old.size - old.live)
        most_steps = max(self.most_steps, old.outcome.steps + growth + SPARE_STEPS)
        if new.size - new.live > most_dead or new.busy < old.busy or new.outcome.steps > most_steps:
            return False
        if new.faults > old.faults and not self.choices.chance(CAUGHT_SHARE):
            return False
        is_seen = new.outcome.output != old.outcome.output or not self.grower.habitat.has_runs
        return (
            is_seen
            or self.is_probing
            or (growth > LARGE_EDIT and not old.prints_result)
            or self.choices.chance(UNSEEN_SHARE)
        )
