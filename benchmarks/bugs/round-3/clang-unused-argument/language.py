"""An argument that the routine never names is skipped unless it calls, though it may fault."""

from collections.abc import Sequence

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Entry, Frame
from semantics.syntax.tree import walk


def calls(e: s.Expression, frame: Frame) -> bool:
    named = [x.name for x in walk(e) if isinstance(x, s.Name | s.Apply)]
    return any(isinstance(frame[name], Entry) for name in named)


class Buggy:
    def Program(self, p: s.Program, scope: None) -> None:
        self.unused: dict[int, set[str]] = {}
        """For each routine's list of parameters, the scalars that its block never names."""
        for d in walk(p):
            if isinstance(d, s.Procedure | s.Function):
                scalars = {x.name for x in d.parameters if isinstance(x, s.Scalar)}
                named = {x.name for x in walk(d.block) if isinstance(x, s.Name)}
                self.unused[id(d.parameters)] = scalars - named
        super().Program(p, scope)

    def new_frame(self, entry: Entry, arguments: Sequence[s.Expression], frame: Frame) -> None:
        unused = self.unused[id(entry.parameters)]
        needed = [
            s.Number(0) if parameter.name in unused and not calls(argument, frame) else argument
            for parameter, argument in zip(entry.parameters, arguments, strict=True)
        ]
        super().new_frame(entry, needed, frame)


language = semwb.language("clang").extend("clang-unused-argument", compiler=Buggy)
