"""Commands on one program: run, compile, check, derive and trace."""

from __future__ import annotations

import contextlib
import os
import sys
import warnings
from typing import Any

import attrs
import click

from machines.core.code import Code
from machines.core.flow_graph import dot
from machines.core.trace import Step
from proofs.comparison.program import Program
from semantics.definition.language import START
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Outcome
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, Rejected, error, located, warn
from semantics.text.files import write_file
from semwb import api, registry, running
from semwb.cli import console, options
from semwb.cli.console import Status
from semwb.render import derivations
from semwb.render.checks import check_data


def _load(file: str, lang: str | None, target: str | None) -> Program | Code:
    loaded = api.load_any(file, lang, target)
    for warning in loaded.warnings[:MOST_SHOWN] if isinstance(loaded, Code) else ():
        console.complain(located("warning", warning.message, warning.span, warning.hint))
    return loaded


@click.command()
@click.argument("file")
@click.option(
    "--on",
    type=click.Choice(["reference", "machine"]),
    help="The rules (the default) or the compiled code.",
)
@options.compiler
@options.one_input
@options.steps(Limits().steps)
@options.seed
@options.schedule
@options.memory
@click.option("--jit/--no-jit", default=True, help="Whether a machine compiles its hot blocks.")
@options.lang
def run(
    file: str,
    on: str | None,
    target: str | None,
    optimize: bool,
    text: str | None,
    input_file: str | None,
    steps: int,
    seed: int,
    schedule: str,
    memory: int | None,
    jit: bool,
    lang: str | None,
) -> Status:
    """Run a program, or machine code.

    \b
    Example:
      semwb run factorial.epl --input 5
      echo 5 | semwb run factorial.epl --on machine
    """
    program = _load(file, lang, target)
    needs_machine = isinstance(program, Code) or bool(target) or optimize
    if on == "reference" and needs_machine:
        raise error("--on reference runs a source program by the rules, without --target or -O")
    channels = attrs.evolve(
        console.channels(program, text, input_file),
        seed=seed,
        schedule=schedule,
        remarks=console.complain,
    )
    if isinstance(program, Program) and on != "machine" and not needs_machine:
        return console.ended(running.by_rules(program, channels, steps))
    return console.ended(
        running.on_machine(program, channels, steps, target, optimize, memory=memory, jit=jit)
    )


@click.command("compile")
@click.argument("file")
@options.compiler
@click.option(
    "--emit",
    type=click.Choice(["listing", "bytes", "dot"]),
    default="listing",
    help="The form of the code; dot is its flow graph, for Graphviz.",
)
@click.option("--after", metavar="PASS", help="Print the program as it is after this pass instead.")
@click.option("-o", "--output", metavar="OUT", help="Write to this file.")
@options.lang
def compile_(
    file: str,
    target: str | None,
    optimize: bool,
    emit: str,
    after: str | None,
    output: str | None,
    lang: str | None,
) -> None:
    """Print a program's machine code, or an intermediate program.

    \b
    Example:
      semwb compile factorial.epl -o factorial.am
    """
    program = _load(file, lang, target)
    if after is not None:
        if emit != "listing" or isinstance(program, Code):
            raise click.UsageError(
                "--after takes a source program, and prints one: give no --emit."
            )
        code, text = None, _intermediate(api.translate(program, after, optimize=optimize))
    else:
        code = program if isinstance(program, Code) else running.code_of(program, target, optimize)
        text = {"listing": Code.listing, "bytes": Code.bytecode, "dot": dot}[emit](code)
    if output is None or output == "-":
        sys.stdout.write(text)
    else:
        _check_destination(output, file, program, code if emit == "listing" else None)
        write_file(output, text)


def _intermediate(program: Program) -> str:
    from proofs.comparison.blame import text_of

    if not program.language.reads_back(program.tree):
        message = f"this text will not be read back as the same program of {program.language.name}"
        warn(message, hint="a name may be a keyword there, or a number may have no spelling")
    return f"{text_of(program.language, program.tree)}\n"


def _check_destination(
    output: str, file: str, program: Program | Code, listed: Code | None
) -> None:
    suffix = os.path.splitext(output)[1].lower()
    sources = [
        *registry.SUFFIXES,
        *(program.language.suffixes if isinstance(program, Program) else ()),
    ]
    if os.path.exists(output) and (os.path.samefile(file, output) or suffix in sources):
        raise error(f"{output} is a program, and would be lost")
    if listed and suffix in registry.MACHINE_SUFFIXES and suffix not in listed.machine.suffixes:
        message = f"{output} would be read as code for '{registry.MACHINE_SUFFIXES[suffix]}'"
        raise error(f"{message}, but this is for '{listed.machine.name}'", hint="see --target")


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.lang
@options.as_json
def check(files: tuple[str, ...], lang: str | None, as_json: bool) -> Status:
    """Check programs, machine code, rules files or definitions, without running them.

    \b
    Example:
      semwb check factorial.epl gcd.epl
    """
    if as_json:
        results = [_check_data(file, lang) for file in files]
        is_rejected = any(each["result"] == "rejected" for each in results)
        console.print_json({"result": "rejected" if is_rejected else "ok", "files": results})
        return Status.REJECTED if is_rejected else Status.FINE
    status = Status.FINE
    for file in files:
        if diagnostics := api.check(file, lang):
            console.complain(str(Rejected(*diagnostics)))
            status = Status.REJECTED
        else:
            print(f"{file}: {console.paint()('ok', 'good')}")
    return status


def _check_data(file: str, lang: str | None) -> dict[str, Any]:
    # What a definition prints while it loads must stay out of the JSON.
    with warnings.catch_warnings(record=True) as issued, contextlib.redirect_stdout(sys.stderr):
        errors = api.check(file, lang)
    remarks = [
        getattr(each.message, "diagnostic", None) or Diagnostic(str(each.message))
        for each in issued
    ]
    return check_data(file, errors, list(dict.fromkeys(remarks)))


@click.command()
@click.argument("file")
@options.typesetting
@click.option(
    "--size",
    type=click.IntRange(min=0),
    default=api.DERIVATION_SIZE,
    show_default=True,
    metavar="N",
    help="Show only the N judgments nearest the root; 0 for all.",
)
@click.option("--static", is_flag=True, help="The derivation by the static rules, such as typing.")
@click.option("--contexts", is_flag=True, help="Show each judgment's environment too.")
@options.one_input
@options.steps(api.DERIVATION_STEPS)
@options.seed
@options.schedule
@options.lang
def derive(
    file: str,
    form: str,
    fragment: bool,
    size: int,
    static: bool,
    contexts: bool,
    text: str | None,
    input_file: str | None,
    steps: int,
    seed: int,
    schedule: str,
    lang: str | None,
) -> Status:
    """Print the derivation tree of a run, or of a program's static check.

    \b
    Example:
      semwb derive factorial.epl --input 2
      semwb derive factorial.epl --input 2 --format latex > tree.tex
    """
    program = api.load(file, lang)
    if static or START not in program.language.ruleset.judgments:
        tree, outcome = api.derive(program, size=size, static=True)
    else:
        channels = console.channels(program, text, input_file)
        io = attrs.evolve(channels, sink=None, seed=seed, schedule=schedule).checked(program).io()
        outcome, tree = program.language.derive(program.tree, io, running.limits(steps), size)
    if form == "latex" or fragment:
        if tree:
            sys.stdout.write(api.latex(tree, fragment=fragment, contexts=contexts))
        return console.ended(outcome)
    if tree:
        for line in derivations.lines(tree, console.paint(), contexts):
            print(line)
        if size and tree.size > size:
            print(f"\n{size:,} of {tree.size:,} judgments are shown; --size shows more.")
    return _conclude(outcome)


@click.command()
@click.argument("file")
@options.compiler
@options.one_input
@options.steps(api.TRACE_STEPS)
@options.seed
@options.memory
@options.lang
def trace(
    file: str,
    target: str | None,
    optimize: bool,
    text: str | None,
    input_file: str | None,
    steps: int,
    seed: int,
    memory: int | None,
    lang: str | None,
) -> Status:
    """Print each step of the machine, with the state after it.

    \b
    Example:
      semwb trace factorial.epl --input 2
    """
    program, paint = _load(file, lang, target), console.paint()

    def show(step: Step) -> None:
        if step.number == 1:
            print(
                paint(
                    f"{'step':>6} {'line':>5} {'at':>5}  {'instruction':16} state afterwards",
                    "faint",
                )
            )
        where = f"{step.number:6} {step.span.line if step.span else '':5} {step.address:5}"
        print(f"{paint(where, 'faint')}  {paint(f'{step.instruction:16}', 'name')} {step.state}")

    channels = attrs.evolve(console.channels(program, text, input_file), sink=None, seed=seed)
    return _conclude(running.on_machine(program, channels, steps, target, optimize, show, memory))


def _conclude(outcome: Outcome) -> Status:
    if outcome.output:
        print("\noutput:\n" + outcome.output.removesuffix("\n"))
    return console.ended(outcome)
