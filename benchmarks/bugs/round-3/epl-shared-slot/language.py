"""A variable first mentioned in a store takes a dead one's slot, but the store may be skipped."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from semantics.syntax.tree import Node, children


def mentions(phrase: Node) -> list[s.Name | s.Assign]:
    """The loads and stores of a phrase, in the order of its code."""
    inner = [use for child in children(phrase) for use in mentions(child)]
    return [*inner, phrase] if isinstance(phrase, s.Name | s.Assign) else inner


def successors(k: s.Block) -> dict[str, str]:
    """For each variable that can take over the slot of another, that other."""
    commands = k.body.commands if isinstance(k.body, s.Sequence) else (k.body,)
    captured = {use.name for d in k.declarations for use in mentions(d)}
    private = {d.name for d in k.declarations if isinstance(d, s.Var)} - captured
    first, last = {}, {}
    for position, command in enumerate(commands):
        for use in mentions(command):
            if use.name in private:
                first.setdefault(use.name, (position, use))
                last[use.name] = position
    taken = {}
    for name, (start, use) in first.items():
        dead = [old for old in first if last[old] < start and old not in taken.values()]
        if dead and isinstance(use, s.Assign):
            taken[name] = dead[0]
    return taken


class Buggy:
    def Block(self, k: s.Block, frame: Frame) -> None:
        for declaration in k.declarations:
            self.compile(declaration, frame)
        for name, old in successors(k).items():
            frame[name] = frame[old]
        for declaration in k.declarations:
            if isinstance(declaration, s.Proc):
                self.procedure(declaration, frame)
        self.place(frame.entry)
        self.compile(k.body, frame)
        self.emit("RET")


language = semwb.language("epl").extend("epl-shared-slot", compiler=Buggy)
