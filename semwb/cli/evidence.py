"""Commands that go beyond sampling: verify and exhaust."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from semantics.runtime.io import integers
from semantics.text.diagnostics import Rejected
from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status
from semwb.cli.proving import STATUSES as STATUSES
from semwb.cli.proving import prove as prove

if TYPE_CHECKING:
    from proofs.exhaustive.search import ExhaustReport


def _integers(text: str) -> list[int]:
    try:
        return integers(text)
    except Rejected as rejected:
        raise click.BadParameter(
            rejected.diagnostics[0].message, param_hint="--constants"
        ) from None


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.compiler
@options.as_json
@options.lang
def verify(
    files: tuple[str, ...], target: str | None, optimize: bool, as_json: bool, lang: str | None
) -> Status:
    """Check the jumps and the stack of compiled or hand-written code, without running it.

    \b
    Example:
      semwb verify factorial.epl
      semwb verify factorial.am
    """
    from semwb.render import evidence

    entries = []
    for file in files:
        try:
            found = api.verify(api.load_any(file, lang, target), target=target, optimize=optimize)
        except Rejected as rejected:
            console.complain(str(rejected))
            entries.append({"file": file, "result": "unreadable"})
            continue
        entries.append({"file": file, **evidence.verification_data(found)})
        if not as_json:
            print(evidence.verification(found, file, console.paint()))
    result = min((entry["result"] for entry in entries), key=list(STATUSES).index)
    if as_json:
        console.print_json({"result": result, "files": entries})
    return STATUSES[result]


@click.command()
@options.language
@click.option("--size", type=options.POSITIVE, required=True, metavar="N", help="The most nodes.")
@click.option(
    "--names",
    default=",".join(api.NAMES),
    show_default=True,
    metavar="A,B",
    help="The names to use.",
)
@click.option(
    "--constants",
    default=",".join(map(str, api.CONSTANTS)),
    show_default=True,
    metavar="M,N",
    help="The integers to use.",
)
@options.compiler
@options.only_pass
@options.subset
@options.versus
@click.option(
    "--property",
    "properties",
    multiple=True,
    metavar="NAME",
    help="Try this property instead; `all` for each. That is the default without a compiler.",
)
@options.amount("--steps", api.EXHAUST_STEPS, "Steps of the rules before a run is undecided.")
@click.option("--verify/--no-verify", default=True, help="Whether to verify each program's code.")
@options.jobs
@options.findings
@options.strict
@options.as_json
def exhaust(
    name: str | None,
    lang: str | None,
    names: str,
    constants: str,
    properties: tuple[str, ...],
    strict: bool,
    as_json: bool,
    **settings: Any,
) -> Status:
    """Compare the two definitions on every program up to a size, smallest first.

    \b
    Example:
      semwb exhaust expr --size 6
      semwb exhaust epl --size 8 --names x --constants 0,1 --jobs 2
    """
    from semwb.cli.properties import tested
    from semwb.render import evidence

    language = options.narrowed(options.one_language(name, lang), settings)
    settings |= {"names": names.replace(",", " ").split(), "constants": _integers(constants)}
    definition = api.language(language)
    has_rival = definition.targets or definition.translations
    has_only_properties = not has_rival and definition.ruleset.definition.properties
    if properties or (has_only_properties and not settings["versus"]):
        kept = {
            key: settings[key] for key in ("size", "names", "constants", "steps", "jobs", "out")
        }
        chosen = [each for each in properties if each != "all"]
        return tested(language, strict, as_json, properties=chosen, **kept)

    def show(report: ExhaustReport, share: float) -> None:
        bar.show(share, f"size {report.sizes[-1].size}, {report.programs:,} programs so far")

    with console.Progress() as bar:
        report = api.exhaust(language, progress=show, **settings)
    if as_json:
        console.print_json(evidence.exhaustion_data(report))
    else:
        print(evidence.exhaustion(report, console.paint()))
    if report.interrupted:
        return Status.INTERRUPTED
    if strict and report.undecided and not report.finding:
        return Status.UNDECIDED
    return console.status_of_verdict(report.verdict)
