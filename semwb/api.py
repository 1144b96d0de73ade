"""The commands, as functions. Bad programs, inputs and definitions raise Rejected."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

import attrs

from machines.core.code import Code
from machines.core.machine import Machine
from machines.core.trace import Step
from proofs.comparison import diff as differing
from proofs.comparison.diff import DiffReport
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from semantics.definition.language import Language
from semantics.rules.derivation import Derivation
from semantics.runtime.outcomes import Outcome
from semantics.syntax.tree import Node
from semantics.syntax.tree import size as tree_size
from semantics.text.diagnostics import Diagnostic, Rejected, error
from semantics.text.files import read_source
from semantics.text.source import Source
from semwb import running
from semwb.extras import require
from semwb.outside import Outside, outside_contest
from semwb.registry import LanguageLike, language, reader_of
from semwb.running import Channels

if TYPE_CHECKING:
    from proofs.campaigns.campaign import FuzzReport
    from proofs.comparison.generated import Specimen
    from proofs.comparison.interleavings import Exploration
    from proofs.exhaustive.search import ExhaustReport
    from proofs.induction.report import CompilerProof
    from proofs.mutation.score import MutationReport
    from proofs.shrinking.findings import Finding
    from proofs.symbolic.report import Proof
    from proofs.verify import Verification
    from semwb.explorer_data import Exhibit

PathLike = str | os.PathLike[str]

DERIVATION_SIZE = 300
DERIVATION_STEPS = 2_000_000
TRACE_STEPS = 100_000
EXPLORATION_STEPS = 5_000_000
EXPLORER_STEPS = 2000
EXPLORER_SIZE = 2000
NAMES, CONSTANTS = ("x", "y"), (-1, 0, 1, 2)
EXHAUST_STEPS = 1000
BOUND = 32
PROOF_STEPS, STEPS_PER_NODE = 100_000, 10
PROOF_SECONDS, SOLVER_SECONDS = 60.0, 10.0
PROGRAMS = 1000
PROGRAMS_PER_MUTANT = 500


def parse(text: str, lang: LanguageLike, *, name: str = "program", free: bool = False) -> Program:
    """Parse and check a program's text. With `free`, it may have free variables, for `prove`."""
    return _checked(language(lang), Source(name, text), free)


def load(
    path: PathLike, lang: LanguageLike | None = None, *, free: bool = False, checked: bool = True
) -> Program:
    """Read and check a program file. Its extension tells the language, unless `lang` is given."""
    if not checked and not isinstance(reader := reader_of(path, lang, None), Machine):
        return Program(reader, _parsed(reader, read_source(path)))
    loaded = load_any(path, lang, free=free)
    if isinstance(loaded, Code):
        raise error(f"{path} is machine code, which has no rules", hint="it can be run and traced")
    return loaded


def load_code(path: PathLike, lang: LanguageLike | None = None) -> Code:
    """Read machine code from a listing. Give `lang` if that language has added instructions."""
    loaded = load_any(path, lang)
    if isinstance(loaded, Program):
        raise error(f"{path} is a program of {loaded.language.name}, not machine code")
    return loaded


def load_any(
    path: PathLike, lang: LanguageLike | None, target: str | None = None, free: bool = False
) -> Program | Code:
    source = read_source(path)
    reader = reader_of(path, lang, target)
    return (
        reader.listing.read(source, reader)
        if isinstance(reader, Machine)
        else _checked(reader, source, free)
    )


def _parsed(lang: Language, source: Source) -> Node:
    from semantics.syntax.parser import recovering

    lang.validate()
    with recovering():
        return lang.parse(source)


def _checked(lang: Language, source: Source, free: bool) -> Program:
    tree = _parsed(lang, source)
    names = lang.free_names(tree) if free else []
    lang.check(lang.inputs().bound(tree, dict.fromkeys(names, 0)) if names else tree)
    return Program(lang, tree)


def check(path: PathLike, lang: LanguageLike | None = None) -> list[Diagnostic]:
    """Return the diagnostics for a program, a listing, a definition or a rules file.

    The list is empty if nothing is wrong.
    """
    try:
        if os.path.isdir(path) or Path(path).suffix == ".py":
            language(Path(path)).validate()
        elif Path(path).suffix == ".rules":
            _with_rules(Path(path), lang).validate()
        elif isinstance(loaded := load_any(path, lang), Code):
            return list(loaded.warnings)
    except Rejected as rejected:
        return list(rejected.diagnostics)
    return []


def _with_rules(path: Path, lang: LanguageLike | None) -> Language:
    """Return the language `lang` with the rules file applied, as by `Language.with_rules`.

    The language is unchanged if it already includes the file. Otherwise the file replaces its rules
    or extends them.
    """
    source = read_source(path)
    if lang is None:
        raise error(
            "rules can only be checked against a language's nodes", hint="name it with --lang"
        )
    return language(lang).with_rules(source)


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
    return Channels(own or "" if input is None else _text(input))


def _text(input: object) -> str:
    if not isinstance(input, str):
        raise TypeError(f"an input is text, such as '7', not {input!r}")
    return input


def compile(program: Program, *, target: str | None = None, optimize: bool = False) -> Code:
    """Compile a program to machine code. The result's `listing()` gives the code as text."""
    return running.code_of(program, target, optimize)


def derive(
    program: Program,
    input: str | None = None,
    *,
    size: int = DERIVATION_SIZE,
    steps: int = DERIVATION_STEPS,
) -> tuple[Derivation | None, Outcome]:
    """Run a program by the rules, and return its derivation and its outcome.

    The derivation is cut to the `size` judgments nearest its root; 0 keeps them all.
    """
    io = _channels(program, input).checked(program).io()
    outcome, derivation = program.language.derive(program.tree, io, running.limits(steps), size)
    return derivation, outcome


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


def rules(lang: LanguageLike) -> str:
    """Return all the rules of a language, inherited ones included, in the rule notation."""
    return str(language(lang).ruleset)


def latex(
    what: LanguageLike | Derivation, *, fragment: bool = False, contexts: bool = False
) -> str:
    """Typeset a language's rules or a derivation, as a pdflatex document or as a fragment."""
    from semwb.render.latex import derivations, rules

    if not isinstance(what, Derivation):
        return rules.rules(language(what), not fragment)
    name = f" of {Path(what.span.source.name).name}" if what.span else ""
    return derivations.derivation(what, f"A derivation{name}", not fragment, contexts)


def exhibit(
    program: Program | Code,
    input: str | None,
    target: str | None,
    optimize: bool,
    steps: int,
    size: int,
    seed: int,
    **rival: Any,
) -> Exhibit:
    from semwb import explorer_data

    if isinstance(program, Code):
        if any(rival.get(name) for name in ("against", "against_code", "versus")):
            raise error("machine code has no rules to compare another implementation with")
        return explorer_data.of_code(program, input or "", seed, steps)
    if program.tree.span is None:  # a generated program gets positions from its printed text
        program = attrs.evolve(parse(program.source, program.language), input=program.input)
    inputs = [] if input is None else [input]
    report = diff(program, inputs, target=target, optimize=optimize, seed=seed, **rival)
    return explorer_data.of_report(report, steps, size)


def explore(
    program: Program | Code,
    input: str | None = None,
    *,
    target: str | None = None,
    optimize: bool = False,
    steps: int = EXPLORER_STEPS,
    size: int = EXPLORER_SIZE,
    seed: int = 0,
    **rival: Any,
) -> str:
    """Return the HTML of the explorer page for one run. `rival` has further keywords of `diff`.

    Without an input, one is chosen among those that `diff` invents.
    """
    from semwb.render.html.explorer import explorer

    return explorer(exhibit(program, input, target, optimize, steps, size, seed, **rival))


def html(report: FuzzReport) -> str:
    """Return a campaign's report as a web page."""
    from semwb.render.html.campaign import campaign

    return campaign(report)


def contest(
    lang: LanguageLike,
    target: str | None = None,
    optimize: bool = False,
    against: str | None = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    check_jit: bool = False,
    **outside: Unpack[Outside],
) -> Contest:
    """Return the harness that compares a language's rules with the chosen implementations."""
    definition, other = language(lang).validate(), None if versus is None else language(versus)
    if check_jit and (against or versus or outside.get("against_code")):
        raise error("--check-jit is about a machine, whose place --against or --versus has taken")
    sides = outside_contest(
        Contest.of(definition, target, optimize, against, other, timeout), timeout, outside
    )
    return sides.with_tier() if check_jit else sides


def diff(
    program: Program,
    inputs: Iterable[str] = (),
    *,
    target: str | None = None,
    optimize: bool = False,
    against: str | None = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    seed: int = 0,
    steps: int | None = None,
    check_jit: bool = False,
    **outside: Unpack[Outside],
) -> DiffReport:
    """Run a program on both sides, and compare the outcomes for each of `inputs`.

    If none are given, use a generated program's own input, or else invent some.
    """
    if not isinstance(program, Program):
        raise TypeError("diff takes a Program, from semwb.load or semwb.parse")
    sides = contest(
        program.language, target, optimize, against, versus, timeout, check_jit, **outside
    )
    return differing.diff(
        sides,
        program,
        [inputs] if isinstance(inputs, str) else [_text(text) for text in inputs],
        seed,
        steps,
    )


def reduce(
    report: DiffReport, *, out: PathLike | None = None, seconds: float = 120
) -> Finding | None:
    """Shrink the first disagreement of a `diff`, if there is one, and save it if `out` is given."""
    from proofs.shrinking.reduction import Reduction

    if not report.disagreements:
        return None
    return Reduction.of(report, seconds).run().finding(None if out is None else Path(out))


def fuzz(
    lang: LanguageLike,
    programs: int | None = None,
    *,
    seconds: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    target: str | None = None,
    optimize: bool = False,
    against: str | None = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    steps: int | None = None,
    stop_after: int | None = None,
    out: PathLike | None = None,
    progress: Callable[[FuzzReport], object] | None = None,
    verify: bool = True,
    scheduler: str | None = None,
    check_jit: bool = False,
    corpus: PathLike | Sequence[PathLike] = (),
    vary: bool = True,
    portable: bool = False,
    findings: int | None = None,
    ignore: PathLike | Sequence[PathLike] = (),
    shrink: bool = True,
    **outside: Unpack[Outside],
) -> FuzzReport:
    """Compare the two definitions on random programs. Findings are saved only if `out` is given."""
    from proofs.campaigns.campaign import Campaign
    from proofs.campaigns.corpus import saved_findings
    from proofs.comparison.generated import STEPS, Sampler

    outside["verify_code"] = verify
    sides = contest(lang, target, optimize, against, versus, timeout, check_jit, **outside)
    sides = attrs.evolve(sides, allowance=steps or 0, portable=portable)
    given, vary = _starting_points(sides.language, seed, corpus, vary, portable)
    sampler = Sampler(sides, seed, steps or STEPS, verify, given)
    count = PROGRAMS if programs is None and seconds is None else programs
    folder, ignored = (
        None if out is None else Path(out),
        saved_findings(sides.language, _paths(ignore)),
    )
    campaign = Campaign(sampler, count, seconds, jobs, folder, stop_after, varies=vary)
    campaign = attrs.evolve(campaign, findings=findings, shrinks=shrink, ignored=ignored)
    if scheduler is None:
        return campaign.run(progress)
    require("distributed", "cluster")
    from proofs.campaigns.cluster import ClusterPool

    return attrs.evolve(campaign, pool=ClusterPool(sampler, scheduler)).run(progress)


def _starting_points(
    definition: Language,
    seed: int,
    corpus: PathLike | Sequence[PathLike],
    vary: bool,
    portable: bool,
) -> tuple[tuple[Specimen, ...], bool]:
    """Return the programs that a campaign is given, and whether it varies any."""
    from proofs.campaigns.corpus import starting_points

    folders = _paths(corpus)
    if folders and not vary:
        raise error("a corpus is there to be varied, so it cannot go with --no-vary")
    if not (folders or (vary and definition.generator and definition.generator.may_be_varied)):
        return (), False
    return starting_points(definition, seed, folders, portable), True


def _paths(some: PathLike | Sequence[PathLike]) -> list[Path]:
    return [Path(some)] if isinstance(some, str | os.PathLike) else [*map(Path, some)]


def generate(
    lang: LanguageLike,
    count: int,
    out: PathLike,
    *,
    seed: int = 0,
    corpus: PathLike | Sequence[PathLike] = (),
    vary: bool = True,
    portable: bool = False,
    ill_formed: bool = False,
) -> list[Path]:
    """Write random programs, each with its input and the result that the rules give."""
    from proofs.campaigns.corpus import write_corpus

    definition = language(lang).validate()
    given, vary = _starting_points(definition, seed, corpus, vary, portable)
    return write_corpus(definition, count, seed, Path(out), given, vary, portable, ill_formed)


def mutate(
    lang: LanguageLike,
    programs: int = PROGRAMS_PER_MUTANT,
    *,
    seed: int = 0,
    jobs: int = 1,
    target: str | None = None,
    optimize: bool = False,
    only: str = "",
    progress: Callable[[MutationReport], object] | None = None,
) -> MutationReport:
    """Plant bugs one at a time, and try up to `programs` random programs on each."""
    from proofs.mutation import score

    return score.mutate(
        contest(lang, target, optimize).with_optimiser(), seed, programs, jobs, only, progress
    )


def verify(
    program: Program | Code, *, target: str | None = None, optimize: bool = False
) -> Verification:
    """Check jumps and stack heights in machine code without running it.

    A source program is compiled first.
    """
    from proofs.verify import verify

    return verify(
        program if isinstance(program, Code) else running.code_of(program, target, optimize)
    )


def exhaust(
    lang: LanguageLike,
    size: int,
    *,
    names: Iterable[str] = NAMES,
    constants: Iterable[int] = CONSTANTS,
    target: str | None = None,
    optimize: bool = False,
    versus: LanguageLike | None = None,
    steps: int = EXHAUST_STEPS,
    verify: bool = True,
    jobs: int = 1,
    out: PathLike | None = None,
    progress: Callable[[ExhaustReport, float], object] | None = None,
) -> ExhaustReport:
    """Compare the two definitions on every well-formed program of up to `size` nodes."""
    from proofs.exhaustive.search import Share, exhaust

    sides = attrs.evolve(contest(lang, target, optimize, versus=versus), allowance=steps)
    share = Share(
        sides, tuple(dict.fromkeys(names)), tuple(dict.fromkeys(constants)), steps, verify
    )
    return exhaust(share, size, jobs, None if out is None else Path(out), progress)


def prove(
    program: Program,
    *,
    bound: int | None = None,
    target: str | None = None,
    optimize: bool = False,
    steps: int | None = None,
    seconds: float = PROOF_SECONDS,
    solver_seconds: float = SOLVER_SECONDS,
    progress: Callable[[Proof], object] | None = None,
) -> Proof:
    """Run both sides on symbolic integers, to prove that they agree for all inputs.

    If the search of paths does not finish, the program is cut at its loops and calls. With a
    `bound` on the branches of a path, there is only the search.
    """
    require("z3", "prove", "SimpleSolver")
    from proofs.induction.one_program import prove_program
    from proofs.symbolic.child_process import supervised
    from proofs.symbolic.paths import Budget
    from proofs.symbolic.prove import Prover
    from proofs.symbolic.variables import Unknowns

    sides, budget = (
        contest(program.language, target, optimize),
        Budget(BOUND if bound is None else bound, solver_seconds, seconds),
    )
    steps = steps or PROOF_STEPS + STEPS_PER_NODE * tree_size(program.tree)
    prover = Prover(sides, Unknowns.of(program), budget, steps)
    return (prove_program if bound is None else supervised)(prover, progress)


def prove_all(
    lang: LanguageLike,
    *,
    target: str | None = None,
    seconds: float = PROOF_SECONDS,
    solver_seconds: float = SOLVER_SECONDS,
    progress: Callable[[CompilerProof], object] | None = None,
) -> CompilerProof:
    """Prove a compiler right for all programs, by an induction with a case for each rule."""
    require("z3", "prove", "SimpleSolver")
    from proofs.induction.all_programs import prove_compiler
    from proofs.symbolic.paths import Budget

    return prove_compiler(language(lang), target, Budget(BOUND, solver_seconds, seconds), progress)
