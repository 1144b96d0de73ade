"""The obligations ("pieces") for one program: one for each reachable command and block.

They are about the finished code. A second compilation notes where each phrase went, and in which
scope. Those notes are only hints: each is checked before it is assumed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import attrs

from machines.core.code import Code, Op
from proofs.comparison.watchdog import watchdog
from proofs.induction.cases import Case, cases
from proofs.induction.layout import Layout, Placement
from proofs.induction.lockstep import Lockstep
from proofs.induction.names import Base, Environment, View
from proofs.induction.relation import Kind
from proofs.induction.setting import Setting
from proofs.symbolic.paths import OUT_OF_TIME, Cut
from proofs.symbolic.variables import Unknowns
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, size
from semantics.text.diagnostics import describe_exception


@attrs.frozen(eq=False)
class Note:
    placement: Placement
    scope: Any
    """For a block, the scope outside it."""
    inside: range
    """The numbers of the notes that were made while the phrase was being compiled."""
    number: int


@attrs.frozen
class Piece:
    """An obligation: a phrase's note, or None for the program, and the size of a block's frame."""

    note: Note | None
    size: int | None = None


class Pieces:
    """A worklist of one program's obligations. Assuming one adds it to those to be proved."""

    def __init__(self, setting: Setting, unknowns: Unknowns, optimize: bool) -> None:
        self.setting, self.unknowns = setting, unknowns
        self.notes: dict[Placement, Note] = {}
        self.by_phrase: dict[int, list[Note]] = defaultdict(list)
        self.by_entry: dict[int, Note] = {}
        self.needed = {Piece(None): None}
        self.has_loop = False
        tree = unknowns.program.tree
        try:
            with watchdog(size(tree)):
                self.code: Code = setting.compiler.translate(tree, optimize)
                noted = self._noting().translate(tree, False)
        except Exception as exception:
            raise Cut(f"the program is not compiled ({describe_exception(exception)})") from None
        if _instructions(noted) != _instructions(self.code):
            why = "is optimised" if optimize else "differs from one compilation to the next"
            raise Cut(f"the code {why}")
        if self.code.machine is not setting.machine:
            raise Cut("the code is for another machine than the compiler's")

    def _noting(self) -> Any:
        setting, count = self.setting, 0
        made: list[tuple[Node, Any, int, int, range, int]] = []
        pieces = self

        class Noting(setting.compiler):  # type: ignore[name-defined, misc]
            def compile(self, phrase: Node, scope: Any) -> Any:
                nonlocal count
                start, number = self._assembler.here, (count := count + 1)
                result = super().compile(phrase, scope)
                inside = range(number + 1, count + 1)
                made.append((phrase, scope, start, self._assembler.here, inside, number))
                return result

            def finish(self) -> Code:
                for each in made:
                    pieces._note(*each)
                return super().finish()  # type: ignore[no-any-return]

        return Noting

    def _note(self, phrase: Node, scope: Any, start: int, end: int, inside: range, n: int) -> None:
        judgment, kind = next(iter(self.setting.sorts(type(phrase))), ("", Kind.PROGRAM))
        if kind is Kind.BLOCK:
            start, scope = getattr(scope, self.setting.relation.entry).address, scope.outer
        if kind not in (Kind.COMMAND, Kind.BLOCK) or not isinstance(scope, Scope):
            return
        placement = Placement(phrase, judgment, kind, start, end, lambda base: _view(scope, base))
        self.notes[placement] = note = Note(placement, scope, inside, n)
        self.by_phrase[id(phrase)].append(note)
        if kind is Kind.BLOCK:
            self.by_entry[start] = note

    def __iter__(self) -> Iterator[Piece]:
        done = 0
        while done < len(self.needed):
            waiting = list(self.needed)[done:]
            yield from waiting
            done += len(waiting)

    def check(self, piece: Piece) -> None:
        """Prove a piece in all its cases, or raise Failed or Cut."""
        for case in cases(self.setting.budget):
            if self.setting.budget.is_spent:
                raise Cut(OUT_OF_TIME)
            code = Finished(case, self, piece.note)
            kind = piece.note.placement.kind if piece.note else Kind.PROGRAM
            code.run = run = Lockstep(self.setting, case, code, kind)
            run.guarded(lambda: self._follow(piece, run, code))  # noqa: B023 (it is called at once)
            self.has_loop |= run.has_looped

    def _follow(self, piece: Piece, run: Lockstep, code: Finished) -> None:
        if (note := piece.note) is None:
            inputs = [run.case.integer(name) for name in self.unknowns.names]
            return run.program(self.unknowns.program.tree, inputs or None)
        own = note.placement
        if own.kind is Kind.BLOCK:
            back = run.case.integer("the return address", self.setting.machine.origin)
            own = attrs.evolve(own, end=back)
            code.addresses.append(back)
            run.store.begin_block(note.scope.level, piece.size, back)
        else:
            run.store.begin_phrase(note.scope.level)
        return run.phrase(own, Environment(run.names, code.base(note.scope)))


class Finished(Layout):
    """A program's compiled code. Its holes are the blocks, and the commands inside this piece."""

    run: Lockstep

    def __init__(self, case: Case, pieces: Pieces, own: Note | None) -> None:
        super().__init__(case)
        self.pieces, self.own = pieces, own

    def base(self, scope: Any) -> Base:
        return Base(scope.level, lambda name: _meaning(scope, name), self.run.given, scope)

    def instruction_at(self, address: Any) -> Op | None:
        return self.pieces.code.ops.get(address) if type(address) is int else None

    def placements(self, phrase: Any) -> list[Placement]:
        return [
            note.placement
            for note in self.pieces.by_phrase.get(id(phrase), ())
            if note.placement.kind is Kind.BLOCK or not self.own or note.number in self.own.inside
        ]

    def routine(self, entry: Any) -> Placement | None:
        note = self.pieces.by_entry.get(entry.address)
        return note.placement if note else None

    def called(self, entry: Any, level: Any, size: Any) -> tuple[Placement, Base]:
        note = self.pieces.by_entry[entry.address]
        return note.placement, self.base(note.scope)

    def assumed(self, placement: Placement, size: int | None = None) -> None:
        self.pieces.needed.setdefault(Piece(self.pieces.notes[placement], size))
        self.pieces.has_loop |= bool(self.own and placement.kind is Kind.BLOCK)


def _meaning(scope: Any, name: object) -> Any:
    """Look a name up as `_view` does, bypassing any methods that the scope overrides."""
    if type(name) is not str:
        raise Cut("an environment has a key that is no name")
    while scope is not None and name not in scope.own:
        scope = scope.outer
    return None if scope is None else scope.own[name]


def _view(scope: Any, base: Base | None) -> View:
    names: dict[str, Any] = {}
    level = scope.level
    while scope is not None and not (base and scope is base.scope):
        names, scope = scope.own | names, scope.outer
    return View(None if scope is None else base, names, level)


def _instructions(code: Code) -> list[Any]:
    return [(at, op.instruction, op.operands, op.next) for at, op in code.ops.items()]
