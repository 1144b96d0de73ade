"""tally: assignments, `print`, and a loop that runs a given number of times."""

from pathlib import Path

from semwb.kit import Language, bounded, numeral

from . import syntax
from .compiler import ToStackMachine
from .generator import Programs

HERE = Path(__file__).parent

language = Language(
    name="tally",
    summary="Assignments, print, and a counted loop",
    suffixes=[".tally"],
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    printer=syntax.ToText,
    rules=HERE / "tally.rules",
    domains=[bounded, numeral],
    targets={"stack": ToStackMachine},
    generator=Programs,
    examples=HERE / "examples",
    busy=["Loop-Again"],
)
