"""From three-address code to RV64IM. Each variable lives in the frame, and passes through t0 or t1.

A register holds a value as the calling convention has it: extended from its width by its sign, or
by zeros if it is unsigned, but always by its sign if it has 32 bits.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from machines.core.assembler import Label
from machines.rv64.compiler import Datum, Rv64Compiler
from machines.rv64.operands import Symbol
from machines.rv64.registers import A0, A1, ARGUMENTS, FP, RA, SP, T0, T1, T2, T3, ZERO

WORD, STACK_ALIGNMENT, IMMEDIATES = 8, 16, range(-2048, 2048)
SAVED = 2 * WORD
"""The bytes below the frame pointer that hold the return address and the caller's frame pointer."""
LOADS = {"i8": "lb", "u8": "lbu", "i16": "lh", "u16": "lhu", "i32": "lw", "u32": "lw"}
STORES = {8: "sb", 16: "sh", 32: "sw", 64: "sd"}
SIGNED = {"+": "add", "-": "sub", "*": "mul", "/": "div", "%": "rem", "<<": "sll", ">>": "sra"}
UNSIGNED = SIGNED | {"/": "divu", "%": "remu", ">>": "srl"}
BITWISE = {"&": "and", "|": "or", "^": "xor"}


def _bits(t: str) -> int:
    return int(t[1:])


def _is_signed(t: str) -> bool:
    return t.startswith("i")


def _rounded(size: int, unit: int) -> int:
    return size + -size % unit


class Frame:
    """Where a function has each of its variables and slots, as offsets from the frame pointer."""

    def __init__(self, procedure: Any) -> None:
        self.results = procedure.results
        self.offsets: dict[str, int] = {}
        self.types: dict[str, str] = {}
        self.labels: dict[str, Label] = {}
        self.size = SAVED
        # Variables come first, so that most of them are within reach of a short offset.
        for each in sorted([*procedure.parameters, *procedure.frame.locals], key=_size):
            self.size += _rounded(_size(each), WORD)
            self.offsets[each.name] = -self.size
            self.types[each.name] = getattr(each, "type", "")

    def label(self, name: str) -> Label:
        return self.labels.setdefault(name, Label())


def _size(local: Any) -> int:
    return int(getattr(local, "size", WORD))


class ToRiscV(Rv64Compiler):
    """The clause of an operation leaves its value in t0."""

    pace = 200

    def Unit(self, unit: Any, scope: None) -> None:
        procedures = [each for each in unit.definitions if hasattr(each, "parameters")]
        self.parameters = {p.name: [each.type for each in p.parameters] for p in procedures}
        self.parameters["@putchar"] = ["i32"]
        for each in unit.definitions:
            self.compile(each, None)

    def Data(self, data: Any, scope: None) -> None:
        self.define_data(data.name[1:], self._contents(data))

    def _contents(self, data: Any) -> Iterator[Datum]:
        end = 0
        for each in data.contents:
            is_word = hasattr(each, "type")
            size = _bits(each.type) // 8 if is_word else WORD
            yield from [each.offset - end] if each.offset > end else []
            yield size, each.value if is_word else Symbol(each.name[1:], each.addend)
            end = each.offset + size
        yield from [data.size - end] if data.size > end else []

    def Procedure(self, procedure: Any, scope: None) -> None:
        frame = Frame(procedure)
        # A program is whole, so no other name need be seen, or could clash with the library's.
        self.begin_function(procedure.name[1:], is_global=procedure.name == "@main")
        for each in (*procedure.parameters, *procedure.frame.locals):
            if not each.name.startswith(("t.", "p.")):
                self.name_slot(each.name, frame.offsets[each.name], _size(each))
        self._enter(frame)
        for number, each in enumerate(procedure.parameters):
            if number >= len(ARGUMENTS):
                self._access("ld", T0, WORD * (number - len(ARGUMENTS)), FP)
            self._set(each.name, ARGUMENTS[number] if number < len(ARGUMENTS) else T0, frame)
        for instruction in procedure.code.instructions:
            self.compile(instruction, frame)

    def _enter(self, frame: Frame) -> None:
        self.emit("addi", SP, SP, -SAVED)
        self.emit("sd", RA, WORD, SP)
        self.emit("sd", FP, 0, SP)
        self.emit("addi", FP, SP, SAVED)
        self._add(SP, FP, -_rounded(frame.size, STACK_ALIGNMENT))

    # Moving values

    def _add(self, target: int, source: int, number: int) -> None:
        if number in IMMEDIATES:
            return self.emit("addi", target, source, number)
        self.emit("li", T3, number)
        self.emit("add", target, source, T3)

    def _access(self, mnemonic: str, register: int, offset: int, base: int) -> None:
        if offset not in IMMEDIATES:
            self._add(T3, base, offset)
            offset, base = 0, T3
        self.emit(mnemonic, register, offset, base)

    def _fetch(self, register: int, atom: Any, t: str, frame: Frame) -> None:
        if hasattr(atom, "name"):
            return self._access("ld", register, frame.offsets[atom.name], FP)
        is_extended = t in ("u32", "u64") and atom.value >> (_bits(t) - 1)
        self.emit("li", register, atom.value - (1 << _bits(t)) if is_extended else atom.value)

    def _set(self, name: str, register: int, frame: Frame) -> None:
        self._access("sd", register, frame.offsets[name], FP)

    def _operands(self, operation: Any, frame: Frame) -> None:
        self._fetch(T0, operation.left, operation.type, frame)
        self._fetch(T1, operation.right, operation.type, frame)

    # Instructions

    def Let(self, let: Any, frame: Frame) -> None:
        self.compile(let.operation, (frame, frame.types[let.name]))
        self._set(let.name, T0, frame)

    def Put(self, put: Any, frame: Frame) -> None:
        self._fetch(T0, put.address, "u64", frame)
        self._fetch(T1, put.value, put.type, frame)
        self.emit(STORES[_bits(put.type)], T1, 0, T0)

    def CopyBytes(self, copy: Any, frame: Frame) -> None:
        self._fetch(T1, copy.source, "u64", frame)
        moves = [("lbu", T3, 0, T1), ("sb", T3, 0, T0), ("addi", T1, T1, 1)]
        self._for_each_byte(copy.target, copy.size, moves, frame)

    def Clear(self, clear: Any, frame: Frame) -> None:
        self._for_each_byte(clear.address, clear.size, [("sb", ZERO, 0, T0)], frame)

    def _for_each_byte(self, start: Any, size: int, body: Sequence[Any], frame: Frame) -> None:
        self._fetch(T0, start, "u64", frame)
        self._add(T2, T0, size)
        again = self.place(self.label())
        for each in body:
            self.emit(*each)
        self.emit("addi", T0, T0, 1)
        self.emit("bne", T0, T2, again)

    def Invoke(self, call: Any, frame: Frame) -> None:
        arguments = list(zip(call.arguments, self.parameters[call.name], strict=True))
        on_stack = arguments[len(ARGUMENTS) :]
        if room := _rounded(WORD * len(on_stack), STACK_ALIGNMENT):
            self._add(SP, SP, -room)
        for number, (atom, t) in enumerate(on_stack):
            self._fetch(T0, atom, t, frame)
            self._access("sd", T0, WORD * number, SP)
        for register, (atom, t) in zip(ARGUMENTS, arguments, strict=False):
            self._fetch(register, atom, t, frame)
        self.emit("call", call.name[1:])
        if room:
            self._add(SP, SP, room)
        for register, name in zip((A0, A1), call.results, strict=False):
            self._set(name, register, frame)

    def Leave(self, leave: Any, frame: Frame) -> None:
        for register, atom, t in zip((A0, A1), leave.values, frame.results, strict=False):
            self._fetch(register, atom, t, frame)
        self.emit("addi", SP, FP, -SAVED)
        self.emit("ld", RA, WORD, SP)
        self.emit("ld", FP, 0, SP)
        self.emit("addi", SP, SP, SAVED)
        self.emit("ret")

    def Anchor(self, anchor: Any, frame: Frame) -> None:
        self.place(frame.label(anchor.label))

    def Jump(self, jump: Any, frame: Frame) -> None:
        self.emit("j", frame.label(jump.label))

    def Branch(self, branch: Any, frame: Frame) -> None:
        self._fetch(T0, branch.test, "i32", frame)
        self.emit("bnez", T0, frame.label(branch.then))
        self.emit("j", frame.label(branch.other))

    # Operations. Their scope is the frame, and the type of the result.

    def Move(self, move: Any, scope: tuple[Frame, str]) -> None:
        self._fetch(T0, move.value, scope[1], scope[0])

    def Compute(self, compute: Any, scope: tuple[Frame, str]) -> None:
        self._operands(compute, scope[0])
        names, width = SIGNED if _is_signed(compute.type) else UNSIGNED, _bits(compute.type)
        mnemonic = BITWISE.get(compute.op) or names[compute.op] + ("w" if width == 32 else "")
        self.emit(mnemonic, T0, T0, T1)

    def Compare(self, compare: Any, scope: tuple[Frame, str]) -> None:
        self._operands(compare, scope[0])
        if compare.op in ("==", "!="):
            self.emit("xor", T0, T0, T1)
            return self.emit("seqz" if compare.op == "==" else "snez", T0, T0)
        less, more = (T0, T1) if compare.op in ("<", ">=") else (T1, T0)
        self.emit("slt" if _is_signed(compare.type) else "sltu", T0, less, more)
        if compare.op in ("<=", ">="):
            self.emit("xori", T0, T0, 1)

    def Convert(self, convert: Any, scope: tuple[Frame, str]) -> None:
        frame, t = scope
        self._fetch(T0, convert.value, convert.type, frame)
        if _bits(t) < 64:
            self._extend(_bits(t), _is_signed(t) or t == "u32")
        elif convert.type == "u32":
            self._extend(32, by_sign=False)

    def _extend(self, bits: int, by_sign: bool) -> None:
        self.emit("slli", T0, T0, 64 - bits)
        self.emit("srai" if by_sign else "srli", T0, T0, 64 - bits)

    def Get(self, get: Any, scope: tuple[Frame, str]) -> None:
        self._fetch(T0, get.address, "u64", scope[0])
        self.emit(LOADS.get(get.type, "ld"), T0, 0, T0)

    def SlotAddress(self, address: Any, scope: tuple[Frame, str]) -> None:
        self._add(T0, FP, scope[0].offsets[address.name])

    def DataAddress(self, address: Any, scope: tuple[Frame, str]) -> None:
        self.emit("lla", T0, address.name[1:])
