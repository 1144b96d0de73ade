import random
import subprocess

import pytest

import semwb
from machines import ps
from proofs.comparison.generated import numbered
from semantics.text.source import Source


@pytest.fixture
def has_ghostscript(needs):
    needs("Ghostscript", "gs")


def run(text):
    return semwb.run(ps.machine.listing.read(Source("code.ps", text), ps.machine), steps=20_000)


def ghostscript(programs, folder):
    """The output of each program, with `fault` as its last line if it had an error."""
    frame = "clear cleardictstack 9 dict begin {{\n{}\n}} stopped {{ (fault) = }} if (---) =\n"
    (folder / "all.ps").write_text("".join(frame.format(program) for program in programs))
    command = ["gs", "-q", "-dNODISPLAY", "-dSAFER", "-dBATCH", "-dNOPAUSE", str(folder / "all.ps")]
    printed = subprocess.run(
        command, capture_output=True, text=True, check=True, timeout=120
    ).stdout
    return printed.split("---\n")[:-1]


PROGRAMS = {
    "-7 2 idiv = 7 -2 idiv = -7 2 mod = 7 -2 mod =": "-3 -3 -1 1",
    "1 2 3 4 3 -1 roll = = = =": "2 4 3 1",
    "1 true eq = /a /a eq = {1} dup eq = {1} {1} ne =": "false true true true",
    "12 10 and = 12 10 or = 5 not = true false or =": "8 14 -6 true",
    "/a = {1} = 1 dict =": "a --nostringval-- --nostringval--",
    "/add {mul} def 3 4 add =": "12",
    "1 dict begin /add 5 def add = end 3 4 add =": "5 7",
    "/integer 3 def /execute 4 def integer execute sub =": "-1",
    "/f false def f = 1 /one def true /yes def": "false",
    "5 -2 1 {=} for 1 1 0 {=} for 0 0 3 {=} for 0 {1 =} repeat": "5 3 1",
    "/x 1 def /p {x =} def 1 dict begin /x 2 def p end p": "2 1",
    "2{1 1 2{=}for}repeat%done": "1 2 1 2",
}


@pytest.mark.parametrize(("text", "printed"), PROGRAMS.items())
def test_results(text, printed):
    assert (run(text).summary, run(text).output.split()) == ("ended normally", printed.split())


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("true 1 add", "typecheck"),
        ("1 {} if", "typecheck"),
        ("1 0 mod", "undefinedresult"),
        ("nothing", "undefined"),
        ("literal", "undefined"),
        ("-1 {} repeat", "rangecheck"),
        ("1 1 index", "stack underflow"),
        ("end", "dictstackunderflow"),
    ],
)
def test_faults(text, kind):
    assert run(text).summary == f"fault: {kind}"


@pytest.mark.parametrize("text", ["{ 1", "1 }", "(text) =", "1.5", "1e3", "[ 1 ]", "1 − 2"])
def test_what_is_outside_the_core_is_rejected(text):
    with pytest.raises(semwb.Rejected, match=r"code\.ps:1:"):
        run(text)


@pytest.mark.usefixtures("has_ghostscript")
def test_the_machine_behaves_like_ghostscript(tmp_path):
    chance = random.Random(0)
    operators = [name for name, entry in ps.machine.instructions.items() if not entry.operands]
    words = [
        *["0", "1", "2", "3", "-1", "-4"] * 6,
        *[o for o in operators if o not in ("}", "end")],
        "/x",
        "x",
        "{ 1 add }",
        "{ dup = }",
    ]
    programs = [
        *PROGRAMS,
        *[f"7 3 2 {' '.join(chance.choices(words, k=6))} = =" for _ in range(3000)],
    ]
    ours = {text: outcome for text in programs if (outcome := run(text)).finished}
    expected = [
        outcome.output + "fault\n" * (outcome.ending == "fault") for outcome in ours.values()
    ]
    assert dict(zip(ours, ghostscript(ours, tmp_path), strict=True)) == dict(
        zip(ours, expected, strict=True)
    )
    assert sum(outcome.ending == "normal" for outcome in ours.values()) > 500


def fits_32_bits(program):
    derivation, _ = semwb.derive(program, size=0)
    results = [d.result for d in derivation.walk() if d.judgment.name == "eval"]
    return all(result.lstrip("-").isdigit() and abs(int(result)) < 2**31 for result in results)


@pytest.mark.usefixtures("has_ghostscript")
def test_compiled_expr_runs_on_ghostscript(tmp_path):
    expr = semwb.language("expr")
    programs = [p for number in range(150) if fits_32_bits(p := numbered(expr, 0, number))]
    programs += [semwb.load(path) for path in expr.example_files()]
    programs += [semwb.parse("let x = 0 in " + "let x = x + 1 in " * 1000 + "x", expr)]
    listings = [semwb.compile(program, target="postscript").listing() for program in programs]
    assert len(programs) > 60
    assert ghostscript(listings, tmp_path) == [semwb.run(program).output for program in programs]
