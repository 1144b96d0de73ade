"""C17 without floating point, unions, typedef and the preprocessor, compiled to RISC-V.

The nodes, the printer, the checker and the generator all come from the grammar and the rules.
"""

from pathlib import Path

from languages.c import control, integers, lowering, memory, scopes, sequencing, tac, typesystem
from semantics.definition.language import Language
from semantics.passes.record import pass_in

HERE = Path(__file__).parent
# The compiler shares with the rules what the check has found, and how tokens spell constants.
SHARED = [typesystem, scopes, integers.integer_constant, integers.characters]

language = Language(
    name="c",
    summary="C17 with integers, pointers, arrays and structs, compiled in passes to RISC-V",
    grammar=HERE / "grammar.lark",
    rules=[HERE / f"{each}.rules" for each in ("statics", "c", "subsets", "hints")],
    domains=[typesystem, integers, scopes, memory, sequencing, control],
    passes=[pass_in(HERE / "lower.pass", [*SHARED, lowering], tac.language)],
    examples=HERE / "examples",
)
