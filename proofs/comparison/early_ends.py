"""Inputs that end early on purpose, so that the two sides are compared at the end of input.

A language invents more input than a program needs. Cutting one where the rules stopped reading
brings its end within reach, whatever the language and the program.
"""

from __future__ import annotations

import re

from proofs.comparison.program import Program
from semantics.definition.inputs import is_accepted
from semantics.runtime.io import WholeInput


def early_ends(program: Program, text: str, consumed: int) -> list[str]:
    """Return cuts of an input of which the rules took `consumed` characters, longest first.

    The first has just what was taken, without a final newline. The others end a character, a word
    or everything sooner. Cuts that the language rejects are left out.
    """
    inputs = program.language.inputs()
    taken = text[:consumed].rstrip()
    earlier = re.sub(r"\S+\Z", "", taken)
    cuts = dict.fromkeys([taken, taken[:-1], earlier, earlier.rstrip(), ""] if consumed else [])
    return [WholeInput(c) for c in cuts if c != text and is_accepted(inputs, program.tree, c)]
