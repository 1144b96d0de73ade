"""The abstract machine of Thomas Christopher's EULER."""

from machines.core.machine import Machine, table_of
from machines.euler import instructions, operators
from machines.euler.heights import Records
from machines.euler.state import EulerState
from machines.euler.text import EulerListing

machine = Machine(
    name="euler",
    summary="The EULER machine: tagged values and activation records on one stack",
    suffixes=(".eam",),
    instructions=table_of(instructions) | table_of(operators),
    state=EulerState,
    height=Records,
    listing=EulerListing("{address} {instruction}", separator=","),
    origin=1,
)

__all__ = ["EulerState", "machine"]
