"""The options that several commands share."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

import click

from semantics.definition.language import Language
from semwb import registry
from semwb.outside import KINDS

Decorator = Callable[[Any], Any]

POSITIVE = click.IntRange(min=1)


class Seconds(click.FloatRange):
    """The type of an option that gives a number of seconds. It rejects NaN."""

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        seconds = super().convert(value, param, ctx)
        if math.isnan(seconds):  # NaN passes click's range check
            self.fail(f"{value} is not a number of seconds.", param, ctx)
        return seconds


SECONDS = Seconds(min=0, min_open=True)


def _only(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    if len(values) > 1:
        raise click.BadParameter("this command takes one input; separate its values with spaces")
    return values[0] if values else None


def _statuses(
    context: click.Context, option: click.Parameter, text: str | None
) -> list[int] | None:
    if text is not None and not re.fullmatch(r"-?\d+(,-?\d+)*", text):
        raise click.BadParameter("give exit statuses with commas between them, such as 1,3")
    return None if text is None else [int(word) for word in text.split(",")]


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


lang = click.option(
    "--lang", metavar="LANG", help="A language's name, or the path of a definition."
)
seed = click.option(
    "--seed", type=int, default=0, show_default=True, metavar="S", help="Fixes the random choices."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
strict = click.option(
    "--strict", is_flag=True, help="Exit 4 if anything is undecided, or the evidence thin."
)
show = click.option(
    "--show",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="Print N cases, among them one for each reason of being undecided.",
)
jobs = click.option(
    "--jobs", "-j", type=click.IntRange(1, 256), default=1, metavar="J", help="Processes to use."
)
findings = click.option(
    "--out",
    default="semwb-findings",
    show_default=True,
    metavar="DIR",
    help="Where counterexamples are saved.",
)

properties = click.option(
    "--property", "properties", multiple=True, metavar="NAME", help="Try only this property."
)

# A command about a language takes it as its argument, or through --lang as other commands do.
language = together(click.argument("name", metavar="LANG", required=False), lang)

compiler = together(
    click.option("--target", metavar="T", help="Which of the language's compilers."),
    click.option("-O", "--optimize", is_flag=True, help="Optimise, if the compiler can."),
)


def _once(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    if len(values) > 1:
        raise click.BadParameter("give it only once")
    return values[0] if values else None


versus = click.option(
    "--versus",
    multiple=True,
    callback=_once,
    metavar="LANG",
    help="Compare with the rules of another definition.",
)


class InOrder(click.Command):
    """A command that gets its outside commands of all kinds as one list, in the order given."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, order = self.make_parser(ctx).parse_args(list(args))
        rest = super().parse_args(ctx, args)
        given = {kind: iter(ctx.params.pop(kind, None) or ()) for kind in KINDS}
        kinds = [str(each.name) for each in order if each.name in given]
        ctx.params["commands"] = [(kind, next(given[kind], "")) for kind in kinds]
        return rest


def _command(flag: str, text: str) -> Decorator:
    return click.option(flag, multiple=True, metavar="CMD", help=text)


others = together(
    _command("--against", "Compare with this command; {} is the program's path."),
    _command("--against-code", "Verify and run the listing that this command prints for {}."),
    _command("--against-compiler", "Build {} as {exe} with this command, and run that."),
    click.option("--run-with", metavar="CMD", help="Run what was built so, as 'qemu-arm {exe}'."),
    click.option(
        "--each",
        multiple=True,
        metavar="PATTERN",
        help="Each folder that matches is a submission, where CMD's paths start. Quote it.",
    ),
    click.option(
        "--rivals",
        multiple=True,
        callback=_once,
        metavar="FILE",
        help="A TOML file with a command for each name.",
    ),
    click.option(
        "--rewrite",
        multiple=True,
        nargs=2,
        metavar="PATTERN TEXT",
        help="Replace a regular expression in both outputs before they are compared.",
    ),
    click.option(
        "--timeout",
        type=SECONDS,
        default=10,
        show_default=True,
        metavar="S",
        help="Seconds for each run of CMD.",
    ),
    click.option(
        "--tolerate",
        type=click.Choice(["line-ends", "space"]),
        help="Overlook line ends and trailing blanks in its output, or all kinds of white space.",
    ),
    click.option(
        "--fault-status",
        metavar="N,...",
        callback=_statuses,
        help="Its exit statuses for a run-time fault.  [default: 3]",
    ),
    click.option(
        "--reject-status",
        metavar="N,...",
        callback=_statuses,
        help="Its exit statuses for an ill-formed program.  [default: 2; for a compiler, any]",
    ),
    versus,
)

only_pass = click.option(
    "--pass", "only_pass", metavar="NAME", help="Test this pass alone, on its own language."
)

subset = click.option("--subset", metavar="NAME", help="Keep to this subset of the language.")

ill_formed = click.option(
    "--ill-formed", is_flag=True, help="Programs break a static rule, and must be rejected."
)

rivals = together(
    compiler,
    only_pass,
    subset,
    others,
    ill_formed,
    click.option(
        "--steps", type=POSITIVE, metavar="N", help="Steps of the rules before a run is undecided."
    ),
    click.option("--check-jit", is_flag=True, help="Hold the faster tier against the loop too."),
    seed,
)

verify_code = click.option(
    "--verify/--no-verify", "verify_code", default=True, help="Whether to verify CMD's listing."
)

portable = click.option(
    "--portable", is_flag=True, help="Keep to what the book defines and its compiler can hold."
)
variation = together(
    click.option(
        "--corpus",
        multiple=True,
        metavar="DIR",
        help="A folder of your own programs, to be varied as well.",
    ),
    click.option(
        "--vary/--no-vary", default=True, help="Whether some programs are edits of earlier ones."
    ),
)
workers = together(
    jobs,
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster there instead."),
)

one_input = together(
    click.option(
        "--input",
        "text",
        metavar="TEXT",
        multiple=True,
        callback=_only,
        help="The input. By default it is standard input.",
    ),
    click.option("--input-file", metavar="F", help="A file that holds the input."),
)

many_inputs = together(
    click.option(
        "--input",
        "texts",
        metavar="TEXT",
        multiple=True,
        help="An input. By default some are invented.",
    ),
    click.option(
        "--input-file",
        "input_files",
        metavar="F",
        multiple=True,
        help="A file that holds an input.",
    ),
)


schedule = click.option(
    "--schedule",
    default="",
    metavar="PLAN",
    help="For the rules, the order of processes' events, as `outcomes` prints it.",
)
memory = click.option(
    "--memory",
    type=click.IntRange(8, 2**30),
    metavar="N",
    help="The machine's storage, in cells or words.",
)

typesetting = together(
    click.option(
        "--format",
        "form",
        type=click.Choice(["text", "latex"]),
        default="text",
        help="Plain text, or a document for pdflatex.",
    ),
    click.option("--fragment", is_flag=True, help="LaTeX to input into a document of your own."),
)


def steps(default: int) -> Decorator:
    text = f"Stop after this many steps; 0 for never.  [default: {default:,}]"
    return click.option(
        "--steps", type=click.IntRange(min=0), default=default, metavar="N", help=text
    )


def budget(default: int, what: str) -> Decorator:
    text = f"How many {what}.  [default: {default}]"
    return together(
        click.option("--programs", type=POSITIVE, metavar="N", help=text),
        click.option("--seconds", type=SECONDS, metavar="S", help="Or for how long, in all."),
    )


def amount(flag: str, default: int, text: str) -> Decorator:
    return click.option(
        flag, type=POSITIVE, default=default, show_default=True, metavar="N", help=text
    )


def duration(flag: str, default: float, text: str) -> Decorator:
    return click.option(
        flag, type=SECONDS, default=default, show_default=True, metavar="S", help=text
    )


def narrowed(lang: str | None, settings: dict[str, Any], file: str = "") -> Any:
    """Take --pass and --subset out of the settings, and return the language that is meant."""
    name, subset = settings.pop("only_pass", None), settings.pop("subset", None)
    if name is None and subset is None:
        return lang
    whole = registry.language(lang) if lang else registry.reader_of(file, None)
    if not isinstance(whole, Language) or (name and not lang):
        raise click.UsageError("Name the language that has the pass or the subset with --lang.")
    if name and any(settings.get(each) for each in ("target", "commands", "rivals", "versus")):
        raise click.UsageError("--pass takes the machine's place, so it goes with no other rival.")
    whole = whole.validate().for_pass(name) if name else whole
    return whole.within(subset) if subset else whole


def one_language(name: str | None, lang: str | None) -> str:
    if (name is None) == (lang is None):
        raise click.UsageError("Name one language; `semwb languages` lists them.")
    return name or lang or ""
