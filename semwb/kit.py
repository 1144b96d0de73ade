"""Everything that a language definition or an extension needs, in one place."""

from machines.assembler import Label
from machines.compiler import Compiler
from machines.diagram import Diagram, Frame
from machines.heights import Height
from machines.listing import Listing
from machines.machine import Code, Halt, Machine, State
from machines.table import ADDRESS, INTEGER, NATURAL, Flow, Operand, instruction
from semantics.building import Builder
from semantics.checking import Checker
from semantics.choices import Choices
from semantics.diagnostics import error
from semantics.generation import Generator, case
from semantics.inputs import Inputs
from semantics.language import Language
from semantics.limits import bounded, spend
from semantics.numerals import numeral
from semantics.outcomes import Abrupt, Fault, Undefined, Unfit
from semantics.printing import Printer
from semantics.scopes import Scope
from semantics.streams import IO
from semantics.tree import Node, Part, children, node, walk

__all__ = [
    "ADDRESS",
    "INTEGER",
    "IO",
    "NATURAL",
    "Abrupt",
    "Builder",
    "Checker",
    "Choices",
    "Code",
    "Compiler",
    "Diagram",
    "Fault",
    "Flow",
    "Frame",
    "Generator",
    "Halt",
    "Height",
    "Inputs",
    "Label",
    "Language",
    "Listing",
    "Machine",
    "Node",
    "Operand",
    "Part",
    "Printer",
    "Scope",
    "State",
    "Undefined",
    "Unfit",
    "bounded",
    "case",
    "children",
    "error",
    "instruction",
    "node",
    "numeral",
    "spend",
    "walk",
]
