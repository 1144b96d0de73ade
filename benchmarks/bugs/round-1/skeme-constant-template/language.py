"""A template is taken for a constant if its only holes are splices within its inner lists."""

import semwb
from machines.secd.values import List, Symbol, Value, items


def is_hole(part: Value, kind: str) -> bool:
    return type(part) is List and part.length == 2 and part.first == Symbol(kind)


def has_unquote(part: Value) -> bool:
    return is_hole(part, "unquote") or (type(part) is List and any(map(has_unquote, items(part))))


class Buggy:
    def quasiquotation(self, template: Value) -> None:
        parts = [template, *items(template)] if type(template) is List else []
        if has_unquote(template) or any(is_hole(part, "unquote-splicing") for part in parts):
            super().quasiquotation(template)
        else:
            self.emit("LDC", template)
            self.emit("RTN")


language = semwb.language("skeme").extend("skeme-constant-template", compiler=Buggy)
