"""A stored element is forwarded to a later load, past a store to an array that may be the same."""

import semwb
from languages.clang import syntax as s
from semwb.kit import NATURAL, instruction, walk


@instruction("v -- w", opcode=40, operands={"r": NATURAL})
def KEP(m, r, v):
    """Copy v to register r."""
    vars(m).setdefault("kept", {})[m.current, r] = v
    return v


@instruction("-- v", opcode=41, operands={"r": NATURAL})
def RCL(m, r):
    """Register r."""
    return m.kept[m.current, r]


class Buggy:
    held, registers, concurrent = {}, 0, False

    def Program(self, p, scope):
        self.concurrent = any(isinstance(c, s.Cobegin) for c in walk(p))
        super().Program(p, scope)

    def place(self, label):
        self.held = {}
        return super().place(label)

    def emit(self, mnemonic, *operands):
        if mnemonic in ("CAL", "INN"):
            self.held = {}
        super().emit(mnemonic, *operands)

    def Assign(self, c, frame):
        place = c.place
        self.locate(place, frame)
        self.value(c.value, frame)
        self.held = {
            e: r
            for e, r in self.held.items()
            if s.Name(place.name) != e.index and place.name != e.name
        }
        if (
            isinstance(place, s.Index)
            and not self.concurrent
            and self.is_simple(place.index, frame)
        ):
            self.held[place] = self.registers = self.registers + 1
            self.emit("KEP", self.registers)
        self.emit("STO")

    def is_simple(self, e, frame):
        return isinstance(e, s.Number | s.Name) and self.can_drop(e, frame)

    def Index(self, e, frame):
        if e in self.held:
            self.emit("RCL", self.held[e])
        else:
            super().Index(e, frame)


language = semwb.language("clang").extend(
    "clang-array-alias", compiler=Buggy, instructions=[KEP, RCL]
)
