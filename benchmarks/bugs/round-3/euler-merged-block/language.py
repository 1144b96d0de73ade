"""A simple inner block uses its parent's record, so references from two entries meet."""

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame
from semantics.syntax.tree import Node, rebuilt, walk


def is_simple(e: s.Expression) -> bool:
    """Whether it is a block with no label, procedure or other block inside."""
    if not isinstance(e, s.Block):
        return False
    return not any(isinstance(x, s.Label | s.Quote | s.Block) for x in walk(e) if x is not e)


def opened(inner: s.Block, position: int) -> tuple[list[s.New], list[s.Expression]]:
    """A block's variables under new names, and its statements, which first clear them."""
    names = {d.name: f"{d.name}.{position}" for d in inner.declarations}

    def renamed(x: Node) -> Node:
        return s.Name(names.get(x.name, x.name)) if isinstance(x, s.Name) else x

    clearing = [s.Assign(s.Name(name), s.Undef()) for name in names.values()]
    body = [rebuilt(c.expression, renamed) for c in inner.statements]
    return [s.New(name) for name in names.values()], [*clearing, *body]


class Buggy:
    def Block(self, e: s.Block, outer: Frame) -> None:
        declarations, statements = list(e.declarations), []
        for position, c in enumerate(e.statements):
            if is_simple(c.expression):
                variables, (first, *rest) = opened(c.expression, position)
                declarations += variables
                statements += [s.Statement(c.labels, first), *[s.Statement((), x) for x in rest]]
            else:
                statements.append(c)
        super().Block(s.Block(tuple(declarations), tuple(statements)), outer)


language = semwb.language("euler").extend("euler-merged-block", compiler=Buggy)
