"""A leaf procedure works on copies of its VAR numbers, though two of them may be one variable."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame, Slot
from machines.kbox.registers import IB, SAR
from semantics.syntax.tree import walk


def is_self_contained(p: s.Procedure, parameters: tuple[s.Parameter, ...]) -> bool:
    """Whether it calls nothing, and reaches no variable but its own and its parameters."""
    own = {d.name for d in (*parameters, *p.variables)}
    return not any(
        isinstance(x, s.Call | s.Apply | s.Target | s.Address | s.Element | s.Field)
        or (isinstance(x, s.Name) and x.name not in own)
        for x in walk(p.body)
    )


class Buggy:
    def Procedure(self, p: s.Procedure, outer: Frame) -> None:
        parameters = outer[p.name].signature.parameters
        numbers = [d for d in parameters if d.is_var and d.type in ("int", "real")]
        self.copied = numbers if is_self_contained(p, parameters) else []
        self.body, self.copies = p.body, []
        spare = [s.Variable(f"{d.name}.copy", d.type) for d in self.copied]
        super().Procedure(s.Procedure(p.name, p.labels, (*p.variables, *spare), p.body), outer)

    def Block(self, c: s.Block, frame: Frame) -> None:
        if c is self.body:
            for d in self.copied:
                original, copy = frame[d.name], frame[f"{d.name}.copy"]
                self.move(original, copy)
                self.copies.append((original, copy))
                frame[d.name] = copy
        super().Block(c, frame)

    def leave(self) -> None:
        for original, copy in self.copies:
            self.move(copy, original)
        super().leave()

    def move(self, source: Slot, target: Slot) -> None:
        """Copy a word, and leave the registers of a result alone."""
        self.slot_address(source)
        self.emit("LDR", IB, SAR)
        self.slot_address(target)
        self.emit("STR", IB, SAR)


language = semwb.language("kize").extend("kize-var-copied-in-and-out", compiler=Buggy)
