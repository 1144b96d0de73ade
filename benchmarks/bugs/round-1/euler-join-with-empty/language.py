"""Joining a list with an empty one gives the list itself, where a copy is due."""

from typing import Any

import semwb
from machines.euler.state import EulerState
from machines.euler.values import checked
from semantics.runtime.costs import spend_on_items
from semwb.kit import instruction


@instruction("l1 l2 -- l", mnemonic="&")
def concatenate(m: EulerState, l1: Any, l2: Any) -> list[Any]:
    """A list of the elements of both."""
    spend_on_items(len(checked(l1, list)) + len(checked(l2, list)))
    return [*l1, *l2] if l1 and l2 else l1 or l2


language = semwb.language("euler").extend("euler-join-with-empty", instructions=[concatenate])
