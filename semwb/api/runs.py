"""Compiling a program, and running it on one side."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

import attrs

from machines.core.code import Code
from machines.core.trace import Step
from proofs.comparison.program import Program
from semantics.rules.derivation import Derivation
from semantics.runtime.outcomes import Outcome
from semantics.text.diagnostics import error
from semwb import running
from semwb.running import Channels

if TYPE_CHECKING:
    from proofs.comparison.interleavings import Exploration

DERIVATION_SIZE = 300
DERIVATION_STEPS = 2_000_000
TRACE_STEPS = 100_000
EXPLORATION_STEPS = 5_000_000


def run(
    program: Program | Code,
    input: str | None = None,
    *,
    on: Literal["reference", "machine"] = "reference",
    target: str | None = None,
    optimize: bool = False,
    steps: int | None = None,
    seed: int = 0,
    schedule: str = "",
    memory: int | None = None,
    jit: bool = True,
) -> Outcome:
    """Run a program by the rules or on a machine, and return the outcome.

    Passing machine code, a `target` or `optimize` selects the machine.
    """
    if on not in ("reference", "machine"):
        raise error(f"'on' is 'reference' or 'machine', not {on!r}")
    channels = attrs.evolve(_channels(program, input), seed=seed, schedule=schedule)
    if isinstance(program, Program) and on == "reference" and not (target or optimize):
        return running.by_rules(program, channels, steps)
    return running.on_machine(program, channels, steps, target, optimize, memory=memory, jit=jit)


def _channels(program: Program | Code, input: str | None) -> Channels:
    own = program.input if isinstance(program, Program) else None
    return Channels(own or "" if input is None else input_text(input))


def input_text(input: object) -> str:
    if not isinstance(input, str):
        raise TypeError(f"an input is text, such as '7', not {input!r}")
    return input


def compile(program: Program, *, target: str | None = None, optimize: bool = False) -> Code:
    """Compile a program to machine code. The result's `listing()` gives the code as text."""
    return running.code_of(program, target, optimize)


def translate(program: Program, after: str, *, optimize: bool = False) -> Program:
    """Return a program as it is after a pass: one of that pass's next language.

    If that pass or an earlier one gives no program, or an ill-formed one, this raises Rejected.
    """
    from semantics.passes.pipeline import named, up_to

    last = named(program.language, after)
    return running.through(up_to(program.language, last, optimize), program)


class Derived(NamedTuple):
    """What `derive` returns. It is a class of its own so that a notebook can draw it."""

    derivation: Derivation | None
    outcome: Outcome


def derive(
    program: Program,
    input: str | None = None,
    *,
    size: int = DERIVATION_SIZE,
    steps: int = DERIVATION_STEPS,
    static: bool = False,
) -> Derived:
    """Run a program by the rules, and return its derivation and its outcome.

    The derivation is cut to the `size` judgments nearest its root; 0 keeps them all. With `static`,
    nothing is run, and the derivation is the one by the static rules.
    """
    if static:
        return Derived(program.language.derive_statically(program.tree, size), Outcome(""))
    io = _channels(program, input).checked(program).io()
    outcome, derivation = program.language.derive(program.tree, io, running.limits(steps), size)
    return Derived(derivation, outcome)


def trace(
    program: Program | Code,
    input: str | None = None,
    *,
    target: str | None = None,
    optimize: bool = False,
    steps: int = TRACE_STEPS,
) -> tuple[list[Step], Outcome]:
    """Run a program on the machine, and return each of its steps and the outcome."""
    made: list[Step] = []
    return made, running.on_machine(
        program, _channels(program, input), steps, target, optimize, made.append
    )


def outcomes(
    program: Program, input: str | None = None, *, steps: int = EXPLORATION_STEPS
) -> Exploration:
    """Search all schedules for the outcomes that the rules allow, for up to `steps` steps."""
    from proofs.comparison.interleavings import Exploration

    text = _channels(program, input).checked(program).input
    return Exploration(program, text, False, max(steps // 10, 1)).explore(steps)
