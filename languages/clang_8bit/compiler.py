"""From Clang level 1 to ASSEMBLER text for the accumulator machine.

An expression leaves its value in A, with Z telling whether that is 0. A value that must wait goes
on the stack, whose greatest height is known here because nothing recurses.
"""

from __future__ import annotations

from typing import Any, NamedTuple, cast

from languages.clang import syntax as s
from languages.clang_8bit.draft import Draft, Entry
from languages.clang_8bit.routines import COMPARE, DIVIDE, MULTIPLY, PRINT, RIGHT, Routine
from machines import acc
from machines.acc.image import BLANK
from machines.core.assembler import Label
from machines.core.code import Code
from machines.core.compiler import Compiler

NEGATIVE = 128
"""The first byte that stands for a negative word."""

LONGEST_INLINE = 2
"""A longer string takes less room as data."""

IMMEDIATE = {"LDA": "LDI", "ADD": "ADI", "SUB": "SBI", "CMP": "CPI"}


class Array(NamedTuple):
    label: str
    size: int


Operand = int | str
"""A value that is known, or the address of a cell."""

Names = dict[str, Operand | Array]


class AccumulatorCompiler(Compiler):
    machine = acc.machine
    never_emits = (
        *("NOP", "CLC", "CMC", "DEC", "INH", "INB", "INA", "OTC", "OTH", "OTB", "SHR", "LSP"),
        *("LSI", "ADX", "ADC", "ACX", "ACI", "SBX", "SBC", "SCX", "SCI", "CPX", "ANA", "ANX"),
        *("ANI", "ORA", "ORX", "BNG"),
    )
    pace = 500  # a division is two steps of the rules, and up to 129 rounds of 7 instructions

    def __init__(self, optimize: bool = False) -> None:
        super().__init__(optimize)
        self.draft = Draft()
        self.labels: dict[Label, str] = {}
        self.height = 0

    # Text in the place of instructions

    def emit(self, mnemonic: str, *operands: Any) -> None:
        [operand] = [self.named(o) if isinstance(o, Label) else o for o in operands] or [""]
        self.draft.program.append(Entry("", mnemonic, operand, span=self._span))

    def place(self, label: Label) -> Label:
        self.draft.program.append(Entry(self.named(label)))
        return label

    def named(self, label: Label) -> str:
        return self.labels.setdefault(label, f"L{len(self.labels) + 1}")

    def finish(self) -> Code:
        return self.draft.assembled(self.machine)

    def trap_unless(self, branch: str, fault: str) -> None:
        """The machine has no trap, but an illegal opcode stops it."""
        self.emit(branch, "* + 2")
        self.draft.program.append(Entry("", "DC", BLANK, fault, self._span, fault))

    def call(self, routine: Routine) -> None:
        self.draft.routines[routine] = None
        self.draft.stack = max(self.draft.stack, self.height + routine.stack)
        self.emit("JSR", routine.name)

    # Declarations

    def Program(self, p: s.Program, scope: None) -> None:
        self.compile(p.block, {})
        self.emit("HLT")

    def Block(self, k: s.Block, names: Names) -> None:
        for phrase in (*k.declarations, *k.statements):
            self.compile(phrase, names)

    def Const(self, d: s.Const, names: Names) -> None:
        names[d.name] = d.value

    def Var(self, d: s.Var, names: Names) -> None:
        names[d.name] = self.reserve(d.name, 1, names)

    def ArrayVar(self, d: s.ArrayVar, names: Names) -> None:
        size = d.bound + 1
        names[d.name] = Array(self.reserve(d.name, size, names), size)

    def reserve(self, name: str, size: int, names: Names) -> str:
        """Clang's names are too long to be labels, of which only 8 characters count."""
        label = f"V{len(names)}"
        self.draft.data.append(Entry(label, "DS", size, name))
        return label

    # Statements

    def Skip(self, c: s.Skip, names: Names) -> None:
        pass

    def Compound(self, c: s.Compound, names: Names) -> None:
        for statement in c.statements:
            self.compile(statement, names)

    def Assign(self, c: s.Assign, names: Names) -> None:
        if (cell := self.operand(c.place, names)) is not None:
            self.compile(c.value, names)
            self.emit("STA", cell)
            return
        array = self.subscript(c.place, names)
        value = self.second(c.value, names)
        self.emit("TAX")
        self.apply("LDA", value)
        self.emit("STX", array)

    def If(self, c: s.If, names: Names) -> None:
        end = self.label()
        self.compile(c.test, (names, end))
        self.compile(c.body, names)
        self.place(end)

    def While(self, c: s.While, names: Names) -> None:
        top, end = self.place(self.label()), self.label()
        self.compile(c.test, (names, end))
        self.compile(c.body, names)
        self.emit("BRN", top)
        self.place(end)

    def Compare(self, b: s.Compare, context: tuple[Names, Label]) -> None:
        """A condition has no value: it jumps to the label if it is false."""
        (names, false), true = context, self.label()
        if b.relation in ("=", "<>"):
            self.operate("CMP", b.left, b.right, names)
        else:
            self.both(b.left, b.right, names)
            self.call(COMPARE)
        jumps = {
            "=": [("BNZ", false)],
            "<>": [("BZE", false)],
            "<": [("BCC", false)],
            ">=": [("BCS", false)],
            ">": [("BZE", false), ("BCS", false)],
            "<=": [("BZE", true), ("BCC", false)],
        }
        for mnemonic, label in jumps[b.relation]:
            self.emit(mnemonic, label)
        if true in self.labels:
            self.place(true)

    def Read(self, c: s.Read, names: Names) -> None:
        for place in c.places:
            if (cell := self.operand(place, names)) is not None:
                self.emit("INI")
                self.emit("STA", cell)
            else:
                array = self.subscript(place, names)
                self.emit("TAX")
                self.emit("INI")
                self.emit("STX", array)

    def Write(self, c: s.Write, names: Names) -> None:
        for item in c.items:
            self.compile(item, names)
        self.spell("\n")

    def Shown(self, item: s.Shown, names: Names) -> None:
        self.compile(item.value, names)
        self.emit("OTI")

    def Text(self, item: s.Text, names: Names) -> None:
        if len(item.text) <= LONGEST_INLINE:
            self.spell(item.text)
            return
        label = self.named(self.label())
        self.draft.data.append(Entry(label))
        self.draft.data += [Entry("", "DC", _code_of(each)) for each in item.text + "\0"]
        self.emit("LDI", label)
        self.call(PRINT)

    def spell(self, text: str) -> None:
        for character in text:
            self.emit("LDI", _code_of(character))
            self.emit("OTA")

    # Operands

    def operand(self, e: s.Expression, names: Names) -> Operand | None:
        """What an instruction can name an expression by, if it takes no code and cannot fault."""
        match e:
            case s.Number(value):
                return value
            case s.Name(name):
                return cast(Operand, names[name])
            case s.Index(name, s.Number(i)) if i < (array := cast(Array, names[name])).size:
                return f"{array.label} + {i}"
        return None

    def apply(self, mnemonic: str, operand: Operand) -> None:
        self.emit(IMMEDIATE[mnemonic] if isinstance(operand, int) else mnemonic, operand)

    def subscript(self, place: s.Expression, names: Names) -> str:
        """Leave an element's subscript in A, checked. Gives the address of its array."""
        assert isinstance(place, s.Index)
        array = cast(Array, names[place.name])
        self.compile(place.index, names)
        self.emit("CPI", min(array.size, NEGATIVE))  # unsigned, so a negative one is too large
        self.trap_unless("BCS", "subscript out of range")
        return array.label

    def to_right(self, e: s.Expression, names: Names, divides: bool) -> None:
        self.compile(e, names)
        if divides and not (isinstance(e, s.Number) and e.value):
            self.trap_unless("BNZ", "division by zero")
        self.emit("STA", RIGHT)

    def to_right_keeping_a(self, e: s.Expression, names: Names, divides: bool = False) -> None:
        self.emit("PSH")
        self.height += 1
        self.draft.stack = max(self.draft.stack, self.height)
        self.to_right(e, names, divides)
        self.height -= 1
        self.emit("POP")

    def second(self, e: s.Expression, names: Names) -> Operand:
        """An operand for an expression, while A keeps its value."""
        if (operand := self.operand(e, names)) is not None:
            return operand
        self.to_right_keeping_a(e, names)
        return RIGHT

    def both(
        self, left: s.Expression, right: s.Expression, names: Names, divides: bool = False
    ) -> None:
        """Leave one value in A and the other in RIGHT."""
        if self.operand(left, names) is None:
            self.compile(left, names)
            self.to_right_keeping_a(right, names, divides)
        else:  # it cannot fault, and expressions change nothing, so it may come second
            self.to_right(right, names, divides)
            self.compile(left, names)

    def operate(self, mnemonic: str, left: s.Expression, right: s.Expression, names: Names) -> None:
        if (operand := self.operand(right, names)) is None:
            self.both(left, right, names)
            self.emit(mnemonic, RIGHT)
        else:
            self.compile(left, names)
            self.apply(mnemonic, operand)

    # Expressions

    def load(self, e: s.Number | s.Name | s.Index, names: Names) -> None:
        if (operand := self.operand(e, names)) is not None:
            self.apply("LDA", operand)
        else:
            array = self.subscript(e, names)
            self.emit("TAX")
            self.emit("LDX", array)

    Number = Name = Index = load

    def Neg(self, e: s.Neg, names: Names) -> None:
        self.operate("SUB", s.Number(0), e.operand, names)

    def Add(self, e: s.Add, names: Names) -> None:
        self.operate("ADD", e.left, e.right, names)

    def Sub(self, e: s.Sub, names: Names) -> None:
        self.operate("SUB", e.left, e.right, names)

    def Mul(self, e: s.Mul, names: Names) -> None:
        self.both(e.left, e.right, names)
        self.call(MULTIPLY)

    def Div(self, e: s.Div, names: Names) -> None:
        self.both(e.left, e.right, names, divides=True)
        self.call(DIVIDE)


def _code_of(character: str) -> Operand:
    return f"'{character}'" if character.isprintable() else ord(character)
