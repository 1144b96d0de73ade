"""Terry's infix expressions, translated to one-address code.

The nodes, the printer, the checker and the generator all come from the grammar and the rules.
"""

from pathlib import Path

from languages.oneaddr import domains
from languages.oneaddr.compiler import OnTheFly, TreeWalker
from languages.oneaddr.inputs import OneaddrInputs
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="oneaddr",
    summary="Infix expressions on 32-bit integers, translated to one-address code",
    suffixes=[".infix"],
    grammar=HERE / "grammar.lark",
    rules=HERE / "oneaddr.rules",
    domains=domains,
    targets={"on-the-fly": OnTheFly, "tree": TreeWalker},
    inputs=OneaddrInputs,
    examples=HERE / "examples",
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
