"""Draws the literals and the new names of grown programs."""

from __future__ import annotations

import itertools
from collections.abc import Collection
from typing import Any

from semantics.backwards.drawing import Drawer
from semantics.grammars.kinds import Token

MODEST_DRAWS, NAME_DRAWS = 4, 6


class ModestDrawer(Drawer):
    """Draws a share of its numbers small, since an index or a bound must be."""

    share = 0.0

    def token(self, kind: Token) -> Any:
        draw = super().token
        if str(drawn := draw(kind))[:1].isdigit() and self.choices.chance(self.share):
            others = [draw(kind) for _ in range(MODEST_DRAWS)]
            return min([drawn, *others], key=lambda value: (len(str(value)), value))
        return drawn

    def new_name(self, terminal: str, taken: Collection[str]) -> str:
        """Draw a name that is not taken. Where a hint lists the names, there may be none left."""
        for _ in range(NAME_DRAWS):
            if (name := str(self.token(Token(terminal, str)))) not in taken:
                return name
        numbered = next(n for number in itertools.count(1) if (n := f"{name}{number}") not in taken)
        is_listed = terminal in self.palette.hints or "str" in self.palette.hints
        may_number = not is_listed and self.palette.grammar.is_token(terminal, numbered)
        return numbered if may_number else name
