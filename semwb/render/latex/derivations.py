"""Typesets a derivation as a proof tree.

A subtree that would not fit the page is replaced by a name, and typeset separately under that name.
"""

from __future__ import annotations

import re

import attrs

from semantics.rules.abbreviation import Itemised
from semantics.rules.derivation import Derivation
from semantics.rules.typesetting import TUPLE
from semantics.text.diagnostics import counted, shortened
from semwb.render.latex.document import document, fragment
from semwb.render.latex.escaping import code, prose
from semwb.render.latex.formulas import ATOM, BITS, Formula, commas
from semwb.render.latex.rules import DONE, claim
from semwb.render.latex.style import Style
from semwb.render.latex.variables import word

# Widths are in characters of the typewriter font, and heights in inferences. TeX scales down a tree
# that is still too large.
ON_LANDSCAPE, IN_A_COLUMN = 140, 90
TALLEST = 10
GAP, NAME = 3, 4
LONGEST_LABEL = 30


@attrs.define
class Layout:
    """The width and height of a typeset derivation, with separate subtrees replaced by names.

    `is_apart` is true if this derivation is itself typeset separately.
    """

    width: float
    height: int
    is_apart: bool = False


def derivation(root: Derivation, title: str, whole: bool, contexts: bool) -> str:
    body = Tree(root, ON_LANDSCAPE if whole else IN_A_COLUMN, contexts).latex()
    if whole:
        return document(shortened(title, 60), "", body, landscape=True)
    return fragment("Input it where the derivation is to stand.", body)


class Tree:
    """Lays out a derivation within a given width, and writes it as LaTeX."""

    def __init__(self, root: Derivation, room: int, contexts: bool) -> None:
        self.room, self.contexts, self.style = room, contexts, Style(root.language)
        self.layouts: dict[Derivation, Layout] = {}
        for node in reversed(list(root.walk())):
            self.layouts[node] = self.laid_out(node)
        self.parts = [root]

    def laid_out(self, node: Derivation) -> Layout:
        """Return a node's layout. Set premises apart, widest first, until the rest fit in a row."""
        premises = [self.layouts[premise] for premise in node.premises]
        label = 0.9 * len(node.rule[:LONGEST_LABEL])
        above = sum(premise.width + GAP for premise in premises) + (20 if node.omitted else 0)
        for premise in sorted(premises, key=lambda premise: -premise.width):
            if above + label > self.room or premise.height >= TALLEST or self.is_crowded(node):
                premise.is_apart = True
                above -= premise.width - NAME
        contexts = node.contexts if self.contexts else node.judgment.contexts
        below = len(" ".join([*contexts, node.subject, node.judgment.arrow, node.result]))
        height = max([premise.height for premise in premises if not premise.is_apart], default=0)
        return Layout(max(above, below) + label, height + 1)

    def is_crowded(self, node: Derivation) -> bool:
        return len(node.premises) * (NAME + GAP) > self.room

    def latex(self) -> str:
        trees = []
        for number, part in enumerate(self.parts):  # writing a part may append more parts
            name = rf"{_name(number)} = {{}}" if number else ""
            trees.append(f"\\semwbTree{{{name}}}{{%\n{self.inference(part)}}}")
        return "\n".join(trees)

    def inference(self, node: Derivation) -> str:
        premises = [self.premise(premise) for premise in node.premises]
        if self.is_crowded(node):  # all its premises are set apart, with consecutive numbers
            premises = [premises[0], r"\cdots", premises[-1]]
        if node.omitted:
            premises.append(rf"\cdots\ \text{{({counted(node.omitted, 'more judgment')})}}")
        above = "".join(f"%\n\\semwbPremise{{{premise}}}" for premise in premises)
        label = prose(shortened(node.rule, LONGEST_LABEL))
        return f"\\semwbInfer{{{label}}}{{{above}}}%\n{{{self.conclusion(node)}}}"

    def premise(self, node: Derivation) -> str:
        if not self.layouts[node].is_apart:
            return self.inference(node)
        self.parts.append(node)
        return _name(len(self.parts) - 1)

    def conclusion(self, node: Derivation) -> str:
        contexts = list(map(self.value, node.contexts))
        if not self.contexts:
            names = map(self.style.metavariable, node.judgment.contexts)
            pairs = zip(contexts, names, strict=True)
            contexts = [attrs.evolve(value, latex=name, level=ATOM) for value, name in pairs]
        subject, result = self.value(node.subject), self.result(node.result)
        return claim(node.judgment, contexts, subject, result, self.style)

    def value(self, shown: str) -> Formula:
        if isinstance(shown, Itemised):
            parts = tuple(map(self.value, shown.items))
            if not self.style.has_lines:
                return Formula(code(shown), ATOM, TUPLE, parts)
            return Formula(f"[{commas(part.latex for part in parts)}]", ATOM, TUPLE, parts)
        if self.style.has_lines and re.fullmatch(r"'\w+'", shown):  # a name, such as a class's
            return Formula(code(shown[1:-1]))
        return Formula(self.style.phrase([shown], code), BITS if " " in shown else ATOM)

    def result(self, shown: str) -> Formula:
        if shown.startswith("raises "):
            return Formula(word("raises") + r"\;" + code(shown.removeprefix("raises ")), BITS)
        if shown.removeprefix("-").isdigit() and shown.isascii():
            return Formula(shown)
        if shown in ("True", "False"):
            return Formula(word(shown.lower()))
        return Formula(DONE) if shown == "done" else self.value(shown)


def _name(number: int) -> str:
    return rf"\mathcal{{D}}_{{{number}}}"
