"""Runs the compiler's method for one constructor, with an assembler of symbolic addresses."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from machines.core.code import Op
from machines.core.compiler import Compiler
from machines.core.instruction import Instruction, Label
from proofs.induction import lists
from proofs.induction.cases import Case, normal
from proofs.induction.holes import Hole, Phrases
from proofs.induction.layout import Layout, Placement
from proofs.induction.lockstep import Lockstep
from proofs.induction.names import Base, View
from proofs.induction.plain import operations as op
from proofs.induction.plain.values import Model, is_integer
from proofs.induction.relation import Kind
from proofs.induction.scopes import Scopes
from proofs.induction.setting import Setting
from proofs.symbolic.integers import term_of
from proofs.symbolic.paths import Cut
from semantics.syntax.tree import Node


class Result(Model):
    what = "what the clause for a sub-phrase returns"


class Assembly(Layout):
    """One phrase's code, and the `Keeper` of the compiler. Only its stack count may change."""

    def __init__(self, setting: Setting, case: Case, kind: Kind, any_length: bool) -> None:
        super().__init__(case)
        self.setting = setting
        self.run = Lockstep(setting, case, self, kind)
        self.python = python = self.run.python
        self.scopes = Scopes(self.run)
        self.phrases = Phrases(setting, case, python, any_length)
        self.compiler = python.keep(object.__new__(setting.compiler), self)
        self.height: Any = None
        self.here: Any = setting.machine.origin
        self.end: Any = None
        self.is_compiled = False
        self.emitted: list[tuple[Any, Instruction, tuple[Any, ...], Any]] = []
        self.holes: list[Placement] = []
        self.rounds: list[lists.Round] = []
        self.changeable: Callable[[Any], object] = python.changed
        """Raises Cut unless a binding may extend the given scope."""
        self._ops: dict[int, Op] = {}
        self._labels: dict[int, tuple[Label, Any]] = {}
        self._routines: dict[int, tuple[Placement, Base | None]] = {}
        self._terms: list[Any] = []  # kept alive, because their Z3 ids are the keys of `_ops`
        if setting.counter:
            self.height = getattr(setting.compiler, setting.counter)
        if kind is not Kind.PROGRAM:
            self.here = self.fresh_address()
        python.replaced |= {
            Compiler.compile: self._compile,
            Compiler.emit: self._emit,
            Compiler.place: self._place,
        }
        if setting.memory:
            measure = getattr(setting.compiler, setting.relation.frame_size)
            python.replaced[measure] = lambda *given: self._measured(measure, *given)
        python.each_round = lambda many, body: lists.compile_round(self, many, body)

    # The compiler's attributes

    def read(self, name: str) -> Any:
        if name == self.setting.counter:
            return self.height
        if name in ("_assembler", "_span"):
            raise Cut(f"the compiler's `{name}` is used")
        return False if name == "optimize" else op.ABSENT

    def write(self, name: str, value: Any) -> None:
        if name != self.setting.counter or not is_integer(value):
            raise Cut(f"hidden state: the compiler's `{name}` is assigned")
        self.height = value

    # Compiling

    def fresh_address(self) -> Any:
        self.addresses.append(address := self.case.integer(least=self.here))
        return address

    def compile(self, phrase: Any, scope: Any) -> None:
        """Compile the phrase of the obligation, and resolve its labels."""
        height = self.height
        self._compile(self.compiler, phrase, scope)
        self.end = self.here
        if height is not None and self.run.kind is not Kind.PROGRAM:
            self._check_count(height)
        for address, entry, operands, following in self.emitted:
            resolved = tuple([self.address_of(o) if type(o) is Label else o for o in operands])
            for (name, kind), operand in zip(entry.operands.items(), resolved, strict=True):
                if not op.truth(self.python.call(kind.accepts, [operand])):
                    self.case.fail(f"{name} of {entry.mnemonic} is not {kind.description}")
            self._ops[self._key(address)] = Op(entry, resolved, None, following)
        for hole in self.holes if height is not None else ():  # also those that are never run
            self.case.require(term_of(hole.height) >= 0, "the count of the stack is negative")
        self.is_compiled, self.python.owned = True, {}
        self.python.each_round = lambda many, body: lists.derive_round(self, many, body)

    def _check_count(self, before: Any) -> None:
        """Check the stack count even if this code always faults, as the next phrase uses it."""
        is_counted = term_of(self.height) == term_of(before + self.run.kind.pushes)
        self.case.require(is_counted, "the compiler's count of the stack is wrong at the end")

    def frame_size(self, block: Any) -> Any:
        """Return a block's frame size. Finding it must have no effect, as other proofs assume."""
        python, here, labels = self.python, self.here, len(self._labels)
        with python.sealed():
            measure = python.attribute(self.compiler, self.setting.relation.frame_size)
            size = python.call(measure, [block])
        if not is_integer(size) or self.here is not here or len(self._labels) != labels:
            raise Cut("the size of a frame is no integer, or code is emitted in finding it")
        self.case.require(term_of(size) >= 0, "the size of a frame is negative")
        return size

    def _measured(self, measure: Any, *given: Any) -> Any:
        """Call the compiler's `measure` of a frame, or return a hole's one symbolic frame size."""
        if given and type(given[-1]) is Hole and given[-1].frame_size is not None:
            if [id(each) for each in given[:-1]] not in ([], [id(self.compiler)]):
                raise Cut("the size of a frame depends on more than its block")
            return given[-1].frame_size
        return self.python.enter(measure, [*given], {})

    def _compile(self, compiler: Any, phrase: Any, scope: Any) -> Any:
        self._check_own(compiler)
        if type(phrase) is Hole:
            self._leave_hole(phrase, scope)
            return Result()
        if not isinstance(phrase, Node):
            raise Cut("something other than a phrase is compiled")
        clause = self.python.attribute(compiler, type(phrase).__name__)
        return self.python.call(clause, [phrase, scope])

    def _check_own(self, compiler: Any) -> None:
        if compiler is not self.compiler:
            raise Cut("a second compiler is used")

    def _leave_hole(self, hole: Hole, scope: Any) -> None:
        start, self.here = self.here, self.fresh_address()
        if hole.does is Kind.BLOCK:
            view, entry = self.scopes.filled(scope)
            self._routines[id(entry)] = self._block(hole, self.python.changed(entry), view), None
            self.holes.append(self._routines[id(entry)][0])
            return
        view = self.scopes.view(scope)
        place = Placement(hole, hole.judgment, hole.does, start, self.here, lambda _: view)
        place.height = self.height
        if self.height is not None:
            self.height += hole.does.pushes
        if hole.does is Kind.BINDING:
            self.changeable(scope)
            place.after = self.scopes.extended(scope, self.case.integer())
        self.holes.append(place)

    def _block(self, hole: Hole, entry: Label, view: View) -> Placement:
        self.addresses.append(address := self.case.integer(least=self.setting.machine.origin))
        self._bind(entry, address)
        block = Placement(hole, hole.judgment, Kind.BLOCK, address, None, lambda _: view)
        return attrs.evolve(block, size=hole.frame_size)

    def _emit(self, compiler: Any, mnemonic: Any, *operands: Any) -> None:
        self._check_own(compiler)
        machine = self.setting.machine
        if type(mnemonic) is not str or not all(
            type(o) in (*op.NUMBERS, str, Label) for o in operands
        ):
            raise Cut("an instruction is made of something other than numbers and labels")
        entry = machine.instructions.get(mnemonic)
        if entry is None or len(entry.operands) != len(operands):
            self.case.fail(f"there is no instruction {mnemonic} with {len(operands)} operands")
        address = self.here
        self.here += 1 + len(operands) * machine.operands_take_addresses
        self.addresses.append(self.here)
        self.emitted.append((address, entry, operands, self.here))

    def _place(self, compiler: Any, label: Any) -> Any:
        self._check_own(compiler)
        self._bind(self.python.changed(label), self.here)
        return label

    def _bind(self, label: Label, address: Any) -> None:
        if type(label) is not Label or id(label) in self._labels:
            self.case.fail("a label is placed twice, or is no label")
        self._labels[id(label)] = label, address

    def address_of(self, label: Label) -> Any:
        if id(label) not in self._labels:
            self.case.fail("a label is never placed")
        return self._labels[id(label)][1]

    # Running

    def _key(self, address: Any) -> int:
        self._terms.append(term := normal(term_of(address)))
        return int(term.get_id())

    def instruction_at(self, address: Any) -> Op | None:
        return self._ops.get(self._key(address))

    def fetch(self, address: Any) -> Op | None:
        if found := self.instruction_at(address):
            return found
        is_program, machine = self.run.kind is Kind.PROGRAM, self.run.machine
        is_before = type(address) is int and address < self.setting.machine.origin
        if is_before or (is_program and machine.is_at(self.end)):
            return None
        for hole in self.holes:
            if machine.is_at(hole.start):
                self.case.fail(f"the machine runs {hole.phrase.what} where the rules do not")
        if machine.is_at(self.end):
            self.case.fail("the machine comes to the end of the code before the rules do")
        self.case.fail("the machine goes to an address outside the phrase's code")

    def pass_over(self, address: Any) -> bool:
        return lists.run_round(self)

    def placements(self, phrase: Any) -> list[Placement]:
        if type(phrase) is not Hole:
            return []
        blocks = [block for block, home in self._routines.values() if home]
        found = [place for place in (*self.holes, *blocks) if place.phrase is phrase]
        if not found and not phrase.is_looked_at:
            self.case.fail(f"the rules run {phrase.what}, and the code leaves it out")
        return found

    def routine(self, entry: Any) -> Placement | None:
        return self._routines.get(id(entry), (None,))[0]

    def called(self, entry: Any, level: Any, size: Any) -> tuple[Placement, Base]:
        if id(entry) not in self._routines:
            sorts = self.setting.relation.sorts.items()
            sort = next(sort for sort, (_, kind) in sorts if kind == Kind.BLOCK)
            hole = Hole(self.phrases, sort, "the procedure's block", depth=1)
            self.case.assume(term_of(size) == term_of(hole.frame_size))
            made = self.scopes.base(level, self.run.given)
            self._routines[id(entry)] = self._block(hole, entry, View(made, {}, level)), made
        block, home = self._routines[id(entry)]
        assert home
        return block, home
