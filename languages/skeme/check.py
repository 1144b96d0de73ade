"""skeme's one static rule: a comma stands somewhere under a backquote."""

from __future__ import annotations

from languages.skeme import syntax as s
from semantics.syntax.checker import Checker


class SkemeChecker(Checker):
    def Quasiquote(self, d: s.Quasiquote, scope: None) -> None:
        """Anything goes in here."""

    def Unquote(self, d: s.Unquote, scope: None) -> None:
        self.error(d, "this ',' is not inside a backquote")

    def Splice(self, d: s.Splice, scope: None) -> None:
        self.error(d, "this ',@' is not inside a backquote")
