"""Clang level 1 with words of 8 bits, compiled to ASSEMBLER for the accumulator machine."""

from pathlib import Path

from languages import clang
from languages.clang_8bit import domains
from languages.clang_8bit.check import ByteChecker
from languages.clang_8bit.compiler import AccumulatorCompiler
from languages.clang_8bit.generator import SmallGenerator
from languages.clang_8bit.inputs import ByteInputs

HERE = Path(__file__).parent

ROUTINES = ("Procedure", "Function", "Scalar", "OpenArray", "Call", "Apply")
RETURNS = ("Return", "ReturnValue")
PROCESSES = ("Cobegin", "Wait", "Signal")

language = clang.language.extend(
    "clang-8bit",
    summary="Clang level 1 with words of 8 bits, for the accumulator machine",
    suffixes=[".cl8"],
    remove_nodes=[*ROUTINES, *RETURNS, *PROCESSES, "StackDump"],
    checker=ByteChecker,
    rules=HERE / "clang-8bit.rules",
    domains=domains,
    targets={**dict.fromkeys(clang.language.targets), "acc": AccumulatorCompiler},
    generator=SmallGenerator,
    inputs=ByteInputs,
    examples=HERE / "examples",
)
