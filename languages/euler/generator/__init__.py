"""Random EULER programs, which seldom fault and nearly always end.

EULER has no static types, so the generator keeps its own: `kinds` says what each variable holds
and for how long that is good, `data` and `control` make expressions of a kind, and `mishaps` ends
about one program in eleven with a mistake.
"""

from __future__ import annotations

from typing import Any

from languages.euler import syntax as s
from languages.euler.generator.control import NAMES
from languages.euler.generator.kinds import FUEL, Context, Names
from languages.euler.generator.mishaps import Mishaps
from semantics.syntax.tree import Node


class EulerGenerator(Mishaps):
    dimensions: tuple[str, ...] = (
        *("variables", "variables", "parameters", "items", "items", "statements", "levels"),
        *("labels", "terms", "text", "rounds", "spelling"),
    )

    @classmethod
    def negating(cls, literal: Any) -> Node:
        return s.Unary("-", literal)

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        value = s.Operand(phrase) if isinstance(phrase, s.Variable) else phrase
        return s.Statement((), s.Out(value)) if isinstance(value, s.Expression) else None

    def program(self) -> s.Program:
        self.pool = self.spellings(NAMES)
        self.terse = self.choices.chance(0.3)
        names = Names(None)
        names.marks.add(FUEL)
        block = self.block(Context(names), self.choices.between(25, 100))
        fill = s.Assign(
            s.Name(FUEL), s.Number(self.extent("rounds", self.choices.between(4, 24), 140))
        )
        statements = [s.Statement((), fill), *block.statements]
        if self.choices.chance(0.09):
            statements.append(s.Statement((), self.mishap(Context(names.inner()))))
        return s.Program(s.Block((s.New(FUEL), *block.declarations), tuple(statements)))
