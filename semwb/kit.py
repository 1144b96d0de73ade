"""Everything that a language definition or an extension needs, in one place."""

from machines.core.assembler import Label
from machines.core.code import Code
from machines.core.compiler import Compiler
from machines.core.diagram import Diagram, Frame
from machines.core.instruction import ADDRESS, INTEGER, NATURAL, Flow, Operand, instruction
from machines.core.listing import Listing
from machines.core.machine import Halt, Machine, State
from machines.core.stack_height import Height
from semantics.definition.generator import Generator, case
from semantics.definition.inputs import Inputs
from semantics.definition.language import Language
from semantics.definition.portability import Portability
from semantics.runtime.choices import Choices
from semantics.runtime.io import IO
from semantics.runtime.limits import bounded, spend
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Abrupt, Exit, Fault, Undefined, Unfit
from semantics.syntax.builder import Builder
from semantics.syntax.checker import Checker
from semantics.syntax.printer import Printer
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, Part, children, node, walk
from semantics.text.diagnostics import error
from semwb.passes import pass_of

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
    "Exit",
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
    "Portability",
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
    "pass_of",
    "spend",
    "walk",
]
