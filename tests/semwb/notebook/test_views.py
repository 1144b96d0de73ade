import importlib
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest

import semwb
from semwb import notebook

AWKWARD = r"</pre><img src=x> &lt; $a$ \(b\) \begin{c}"


class Shown(HTMLParser):
    """What a notebook shows for a value: its runs of text, and its elements."""

    def __init__(self, shell, value):
        super().__init__()
        self.formats = shell.display_formatter.format(value)[0]
        self.runs, self.tags = [], []
        self.feed(self.formats["text/html"])
        self.text = "".join(self.runs)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.runs.append(data)

    def style_of(self, word):
        return re.search(rf'style="([^"]*)">{word}<', self.formats["text/html"])[1]


def test_every_registered_name_is_a_class_where_it_is_defined():
    """IPython goes by a class's own module, so a class that moved would silently not be drawn."""
    for name in notebook.VIEWS:
        module, _, cls = name.rpartition(".")
        assert getattr(importlib.import_module(module), cls).__module__ == module


@pytest.mark.parametrize(
    ("script", "loaded"),
    [
        ("import semwb; semwb.parse", ""),
        (
            "import IPython; IPython.InteractiveShell.instance(); import semwb",
            "IPython semwb.notebook",
        ),
    ],
)
def test_importing_loads_no_more_than_it_must(shell, script, loaded):
    watched = ["IPython", "pygments.lexers.special", "semwb.notebook", "semwb.notebook.views"]
    script += f"; import sys; print(*[name for name in {watched} if name in sys.modules])"
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stdout.strip() == loaded, ran.stderr


def test_a_language_shows_its_grammar_and_every_rule(shell, epl):
    shown = Shown(shell, epl)
    assert "compiled for am" in shown.text and epl.grammar[0].text.strip() in shown.text
    for rule in epl.ruleset.rules.values():
        assert f"{rule.conclusion.span.text}{rule.name}" in shown.text


def test_static_rules_and_properties_are_shown_too(shell, root):
    shown = Shown(shell, semwb.language(root / "examples/lambda")).text
    assert "tenv |- `n` : `int`T-Num" in shown and "property Soundness" in shown
    assert "variable Var" in shown and "---" not in shown[shown.index("static judgment") :]


def test_a_language_with_wrong_rules_shows_the_error(shell, epl):
    assert "no rule Nil to remove" in Shown(shell, epl.extend("x", rules="remove rule Nil")).text


def test_a_program_and_its_code(shell):
    program = semwb.parse("in/out x;\nx := 1.", "epl")
    assert "1  in/out x;\n2  x := 1." in Shown(shell, program).text
    assert semwb.compile(program).listing() in Shown(shell, semwb.compile(program)).text


def test_a_small_derivation_has_bars_and_a_large_one_is_an_outline(shell):
    small = Shown(shell, semwb.derive(semwb.parse("1 + 2", "expr")))
    assert "1 => 1Number2 => 2Number1 + 2 => 3Add" in small.text and "3\nended" in small.text
    large, _ = semwb.derive(semwb.parse("+".join("1" * 2000), "expr"), size=1500)
    shown = Shown(shell, large).text
    assert semwb.describe(large) in shown and "1,500 of 4,000 judgments" in shown


def test_a_typing_derivation_has_its_contexts_and_no_run(shell, root):
    program = semwb.parse("fun x: int => x", root / "examples/lambda")
    shown = Shown(shell, semwb.derive(program, static=True)).text
    assert "{x: int} |- x : intT-Var" in shown and "ended" not in shown


def test_reports_say_what_the_command_line_says(shell, wrong_link, needs):
    needs("Z3", modules=["z3"])
    program = semwb.parse("in/out x; x := x * x.", "epl")
    campaign = semwb.fuzz(wrong_link, 10, stop_after=1, shrink=False)
    for report in (semwb.diff(program), semwb.prove(program), campaign, campaign.findings[0]):
        shown = Shown(shell, report)
        assert shown.text == shown.formats["text/plain"] == semwb.describe(report)
    good, bad = Shown(shell, semwb.diff(program)), Shown(shell, campaign)
    assert good.style_of("agree") != bad.style_of("DIFFER")


def test_program_text_stays_text(shell):
    program = semwb.parse(f'(display "{AWKWARD}")', "skeme", name=AWKWARD)
    language = semwb.language("expr").extend(AWKWARD, summary=AWKWARD, grammar=f"// {AWKWARD}")
    results = [semwb.run(program), semwb.derive(program), semwb.compile(program)]
    for value in (program, language, semwb.diff(program), *results):
        shown = Shown(shell, value)
        assert AWKWARD[:16] in shown.text
        assert {tag for tag, _ in shown.tags} <= {"div", "pre", "span", "b", "details", "summary"}
        assert [run for run in shown.runs if len(run) > 1 and re.search(r"[$\\]", run)] == []


def test_no_text_can_colour_a_report_or_spoil_the_file(shell):
    name = "\x1b[32m\U000f0000\U000f0001\udc80"
    shown = Shown(shell, semwb.diff(semwb.parse("1", "expr", name=name)))
    assert shown.text.startswith("␛[32m\U000f0000\U000f0001\\udc80: agree")


def test_the_explorer_is_a_sandboxed_frame(shell):
    page = semwb.explore(semwb.parse(f'"{AWKWARD}"', "skeme"))
    shown = Shown(shell, page)
    [_, (tag, frame)] = shown.tags
    assert (tag, frame["sandbox"], frame["srcdoc"]) == ("iframe", "allow-scripts", page)
    assert isinstance(page, str) and len(shown.formats["text/plain"]) < 80
