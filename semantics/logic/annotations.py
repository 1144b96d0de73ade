"""What the check of a program has found for each of its phrases.

A premise such as `_ |- e : t` asks for this. So a rule that runs, or a pass, can depend on types
without keeping the static rules' contexts, and without checking a phrase each time that it is met.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from semantics.logic.checking import Proof
from semantics.logic.shapes import same
from semantics.logic.sharing import plain
from semantics.syntax.tree import SEQUENCES, Node, all_nodes, fields


class Annotations:
    """The results of some judgments in one derivation, by the identity of their subjects."""

    def __init__(self, root: Proof, judgments: Collection[str]) -> None:
        self.root = root
        self._tables: dict[str, dict[int, list[Any]]] = {name: {} for name in judgments}
        proofs = list(root.premises)
        for proof in proofs:
            proofs += proof.premises
            if proof.judgment.name in self._tables and isinstance(proof.subject, Node):
                found = self._tables[proof.judgment.name].setdefault(id(proof.subject), [])
                if not any(same(each, proof.result) for each in found):
                    found.append(plain(proof.result))

    def __call__(self, judgment: str, subject: Any) -> Sequence[Any]:
        found = self._tables[judgment].get(id(subject), ())
        if len(found) > 1:
            raise ValueError(f"the check derived `{judgment}` of this phrase with several results")
        return found


def unshared(program: Node) -> Node:
    """Return an equal program in which no node stands in two places, as it may after an edit."""
    nodes = all_nodes(program)
    copy: Node = program if len(set(map(id, nodes))) == len(nodes) else _copied(program)
    return copy


def _copied(part: Any) -> Any:
    if isinstance(part, Node):
        return type(part)(*[_copied(each) for each in fields(part)], span=part.span)
    return tuple([_copied(each) for each in part]) if type(part) in SEQUENCES else part
