"""The features of a program: its constructors, operators and unusual values, and rules applied."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from proofs.comparison.program import Program
from semantics.syntax.tree import Node, all_nodes

LARGE_NUMBERS = (2**63, 2**31, 2**15, 2**7)
LONG_TEXT, LONG_LIST = 15, 5


def marks(phrase: Node, with_values: bool = True) -> Iterator[str]:
    """Yield the features that one node has by itself."""
    name = type(phrase).__name__
    yield name
    for field in phrase.__match_args__ if with_values else ():
        value = getattr(phrase, field)
        if isinstance(value, int | float) and abs(value) >= LARGE_NUMBERS[-1]:
            yield f"{name}.{field} from {next(n for n in LARGE_NUMBERS if abs(value) >= n)}"
        elif isinstance(value, str) and len(value) > LONG_TEXT:
            yield f"{name}.{field} is long"
        elif isinstance(value, str) and not value.isalnum():
            yield f"{name}.{field} is {value!r}"
        elif isinstance(value, bool) and value:
            yield f"{name}.{field}"
        elif type(value) is tuple and len(value) > LONG_LIST:
            yield f"{name}.{field} is long"


def is_unusual(feature: str) -> bool:
    """True for a large value. The shrinker makes values small, so one that is left is needed."""
    return " from " in feature or feature.endswith(" is long")


def features_of(
    program: Program, rules: Collection[str], with_values: bool = True
) -> frozenset[str]:
    if (key := (marks, with_values)) not in program.shared:
        nodes = all_nodes(program.tree)
        program.shared[key] = {mark for phrase in nodes for mark in marks(phrase, with_values)}
    return frozenset(program.shared[key] | {f"rule {name}" for name in rules})
