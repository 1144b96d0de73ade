"""A core of PostScript: integers, Booleans, names, procedures and dictionaries."""

from machines.core.machine import Machine
from machines.core.stack_height import opaque
from machines.ps import instructions
from machines.ps.state import Interpreter
from machines.ps.text import PostScriptText

machine = Machine(
    name="ps",
    summary="A core of PostScript",
    suffixes=(".ps",),
    instructions=instructions,
    state=Interpreter,
    height=opaque("what a name does is looked up as it runs"),
    listing=PostScriptText(),
)
