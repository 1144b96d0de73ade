"""Tables of declarations, such as classes. They grow by edits, while their bodies are holes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from semantics.forwards.holes import copied, holes_in, parts_of, put
from semantics.forwards.sketches import ROOMY, Sketcher, Slot
from semantics.forwards.tuning import TUNING
from semantics.grammars.kinds import Kind, Many, Token
from semantics.syntax.tree import name_of

BARE = 0
"""The size at which a declaration is drawn without members."""


class TableEditor:
    """Grows the lists in one frame. It keeps an edit if the table's rules accept the result.

    The items of the outermost list are *declarations*, and those of their lists are *members*.
    Each edit returns a frame, or None if it finds no place.
    """

    def __init__(self, sketcher: Sketcher, frame: Any, accepts: Callable[[Any], bool]) -> None:
        self.sketcher, self.choices, self.accepts = sketcher, sketcher.choices, accepts
        self.appetites: dict[Kind, float] = {}
        self.longest = self.choices.pick(TUNING.longest_lists)
        self.is_ordered = self.choices.chance(TUNING.ordered_share)
        self._take(frame)

    def _take(self, frame: Any) -> None:
        self.frame, self.lists = frame, dict[Many, list[Slot]]()
        for slot in self.sketcher.slots(frame, self.sketcher.stock.kind):
            if isinstance(slot.kind, Many) and type(slot.value) is tuple:
                self.lists.setdefault(slot.kind, []).append(slot)

    def _tried(self, frame: Any) -> bool:
        if is_kept := frame is not None and self.accepts(frame):
            self._take(frame)
        return is_kept

    @property
    def _top(self) -> tuple[Many, Slot]:
        """The list of declarations."""
        kind = min(self.lists, key=lambda kind: len(self.lists[kind][0].path))
        return kind, self.lists[kind][0]

    def grown(self) -> Any:
        """Return the frame with a few bare declarations, then members, and then overrides."""
        if self.lists:
            self.appetites[self._top[0]] = min(TUNING.appetites)
            for _ in range(self.choices.pick(TUNING.declarations)):
                any(self._tried(self._declared()) for _ in range(TUNING.declaration_tries))
            for _ in range(self.choices.pick(TUNING.edits)):
                self._tried(self._edited())
            for _ in range(self.choices.pick(TUNING.overrides)):
                self._tried(self._handed_down())
        return self.frame

    def _names_in(self, item: Any, kind: Kind) -> list[Slot]:
        return [slot for slot in self.sketcher.slots(item, kind) if type(slot.value) is str]

    def _declared(self) -> Any:
        kind, (path, _, items) = self._top
        item = self.sketcher.value(kind.item, BARE)
        uses, before = self._names_in(item, kind.item)[1:], name_of(items[-1]) if items else None
        if uses and before and self.choices.chance(TUNING.heir_share):
            use = self.choices.pick(uses)
            item = put(item, use.path, before) if self._may_name(use, [before]) else item
        return put(self.frame, path, (*items, item)) if len(items) < kind.most else None

    def _may_name(self, slot: Slot, names: list[Any]) -> bool:
        return isinstance(slot.kind, Token) and any(
            n in names for n in self.sketcher.names(slot.kind)
        )

    def _edited(self) -> Any:
        """Change an item of some list, or insert one that is new or comes from another list."""
        choices, sketcher, kinds = self.choices, self.sketcher, list(self.lists)
        weights = [self.appetites.setdefault(k, choices.pick(TUNING.appetites)) for k in kinds]
        path, _, items = choices.pick(self.lists[kind := choices.weighted(kinds, weights)])
        if items and choices.chance(TUNING.change_share):
            at = choices.below(len(items))
            return put(self.frame, (*path, at), sketcher.changed(items[at], kind.item))
        others = [item for slot in self.lists[kind] if slot.path != path for item in slot.value]
        if others and choices.chance(TUNING.copy_share):
            item = sketcher.changed(copied(choices.pick(others)), kind.item)
        else:
            item = sketcher.value(kind.item, choices.pick((BARE, ROOMY + 1, ROOMY + 1)))
        is_refused = self.is_ordered and self._looks_ahead(item, kind.item, path)
        return None if is_refused else self._inserted(item, Slot(path, kind, items), self.longest)

    def _inserted(self, item: Any, slot: Slot, longest: int) -> Any:
        path, kind, items = slot
        at, is_full = self.choices.below(len(items) + 1), len(items) >= getattr(kind, "most", 0)
        if is_full or len(items) >= longest:
            return None
        return put(self.frame, path, (*items[:at], item, *items[at:]))

    def _members(self, declaration: int) -> list[Slot]:
        own = (*self._top[1].path, declaration)
        return [slot for slots in self.lists.values() for slot in slots if slot.path[:-1] == own]

    def _looks_ahead(self, item: Any, kind: Kind, path: tuple[int, ...]) -> bool:
        """True for a member without a body that names its own declaration, or a later one.

        A class with a field of its own type has no objects.
        """
        top = self._top[1]
        if len(path) != len(top.path) + 2 or path[:-2] != top.path or holes_in(item):
            return False
        later = {name_of(each) for each in top.value[path[-2] :]}
        return any(slot.value in later for slot in self._names_in(item, kind))

    def _handed_down(self) -> Any:
        """Copy a member to a declaration that builds on its own, and change it, as an override."""
        choices, declarations = self.choices, self._top[1].value
        names = [name_of(each) for each in declarations]
        line = [choices.below(len(names))] if names else []
        for at in line:
            named = [n for n, name in enumerate(names) if name in parts_of(declarations[at])]
            line += [each for each in named if each not in line]
        lists = (
            [slot for slot in self._members(choices.pick(line[1:])) if slot.value]
            if line[1:]
            else []
        )
        if not lists:
            return None
        _, kind, items = choices.pick(lists)
        assert isinstance(kind, Many)
        item = self._varied(copied(choices.pick(items)), kind.item, names)
        places = [slot for slot in self._members(line[0]) if slot.kind == kind]
        return self._inserted(item, choices.pick(places), self.longest + 1) if places else None

    def _varied(self, member: Any, kind: Kind, names: list[Any]) -> Any:
        uses = [slot for slot in self._names_in(member, kind) if self._may_name(slot, names)]
        if uses and self.choices.chance(TUNING.retyped_share):
            return put(member, self.choices.pick(uses).path, self.choices.pick(names))
        return self.sketcher.changed(member, kind) if self.choices.chance(0.7) else member
