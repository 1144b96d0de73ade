"""A core of PostScript: integers, Booleans, names, procedures and dictionaries."""

from machines.machine import Machine
from machines.ps import instructions
from machines.ps.state import Interpreter
from machines.ps.text import PostScriptText

machine = Machine(
    name="ps",
    summary="A core of PostScript",
    suffixes=(".ps",),
    instructions=instructions,
    state=Interpreter,
    listing=PostScriptText(),
)
