"""Someone else's compiler: its listings, its conventions, and the programs that it must reject."""

import json
import shlex

import pytest

import semwb
from proofs.comparison.tolerance import aligned

DIVISION = "in/out x, y;\nx := x / y.\n"


@pytest.fixture
def script(write):
    return lambda text: f"sh {shlex.quote(str(write('theirs.sh', text)))} {{}}"


@pytest.fixture
def prints(write, script):
    return lambda listing: script(f"cat {shlex.quote(str(write('listing', listing)))}")


def listing_of(text, language="epl"):
    return semwb.compile(semwb.parse(text, language)).listing()


def test_a_right_listing_agrees_on_results_and_faults(prints):
    report = semwb.diff(
        semwb.parse(DIVISION, "epl"), ["7 2", "1 0"], against_code=prints(listing_of(DIVISION))
    )
    assert (report.verdict, report.agreed, report.agreed_faults) == ("agree", 2, 1)


def test_a_wrong_output_is_shown_with_its_instruction(prints):
    right = "PROGRAM P; BEGIN WRITE(1); WRITE(5 - 3) END."
    wrong = prints(listing_of(right, "clang").replace("SUB", "ADD"))
    report = semwb.diff(semwb.parse(right, "clang"), against_code=wrong)
    [comparison] = report.disagreements
    assert "PRN" in comparison.other.span.text and comparison.other.span.line == 7
    assert "this instruction prints the first difference" in semwb.describe(report)


def test_a_listing_is_verified(prints):
    leaky = prints("1: LIT(1);\n2: JMP(0);\n")
    program = semwb.parse("in/out x; skip.", "epl")
    assert "does not verify" in semwb.describe(semwb.diff(program, "1", against_code=leaky))
    assert semwb.diff(program, "1", against_code=leaky, verify_code=False).verdict == "agree"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("echo '1: FLY;'", "their listing:1"),
        ("exit 2", "rejected the program"),
        ("exit 3", "status 3"),
    ],
)
def test_a_compiler_that_gives_no_code_differs(script, text, said):
    report = semwb.diff(semwb.parse(DIVISION, "epl"), "1 0", against_code=script(text))
    assert report.verdict == "differ" and said in semwb.describe(report)


@pytest.mark.parametrize("option", ["--against-code", "--against", "--versus"])
def test_the_explorer_takes_every_rival(cli, write, prints, script, option, tmp_path):
    source = "in/out x;\nif x <> 0 and 1 / x > 0 then x := 5.\n"
    rival = {
        "--against-code": lambda: prints(listing_of("in/out x; x := 4.")),
        "--against": lambda: script("echo x = 4"),
        "--versus": lambda: "epl-shortcircuit",
    }[option]()
    ran = cli("explore", write("p.epl", source), "--input", 0, option, rival, "-o", "p.html")
    assert ran.status == 1 and '"parting": null' not in (page := (tmp_path / "p.html").read_text())
    assert ("LIT(4)" in page) == (option == "--against-code")


@pytest.mark.parametrize(
    ("output", "tolerance", "result"),
    [
        ("1 2 \r\n3\r\n\n", "line-ends", "1 2\n3\n"),
        ("1 2\n3", "line-ends", "1 2\n3\n"),
        ("1  2\n3\n", "line-ends", "1  2\n3\n"),
        (" 1\t2 3", "space", "1 2\n3\n"),
        ("12 3\n", "space", "12 3\n"),
        ("1\n2\n4\n", "space", "1 2\n4\n"),
        ("1 2 3 4", "space", "1 2\n3\n4"),
        ("1", "space", "1 "),
    ],
)
def test_a_tolerance_overlooks_only_layout(output, tolerance, result):
    assert aligned(output, "1 2\n3\n", tolerance) == result


@pytest.mark.parametrize(
    ("text", "given", "option"),
    [
        ("printf 'x = 3 \\r\\ny = 2'", "7 2", "--tolerate line-ends"),
        ("echo x  = 3 y = 2", "7 2", "--tolerate space"),
        ("exit 1", "1 0", "--fault-status 1"),
    ],
)
def test_the_report_suggests_the_option_that_helps(cli, write, script, text, given, option):
    command = ["diff", write("p.epl", DIVISION), "--input", given, "--against", script(text)]
    ran = cli(*command)
    assert ran.status == 1 and f"give {option}" in ran.out
    assert cli(*command, *option.split()).status == 0


def test_no_option_is_suggested_for_a_wrong_value(cli, write, script):
    command = ["diff", write("p.epl", DIVISION), "--input", "7 2", "--against"]
    assert "hint" not in cli(*command, script("echo x = 4 y = 2; exit 1")).out
    assert cli(*command, script("echo x = 4 y = 2"), "--tolerate", "space").status == 1


def test_options_that_do_not_go_together_are_refused(cli):
    assert "is for --against" in cli("fuzz", "epl", "--tolerate", "space").err
    assert "needs another implementation" in cli("fuzz", "epl", "--ill-formed").err
    assert "no other rival" in cli("fuzz", "epl", "--against-code", "cat {}", "--versus", "epl").err
    with pytest.raises(TypeError, match="did you mean 'tolerate'"):
        semwb.fuzz("epl", tolerat="space")


@pytest.mark.parametrize("name", ["epl", "expr", "euler", "clang", "calc", "kize"])
def test_an_ill_formed_suite_breaks_one_rule_in_each_program(name, tmp_path):
    for path in semwb.generate(name, 4, tmp_path, ill_formed=True):
        semwb.load(path, checked=False)
        [message] = {diagnostic.message for diagnostic in semwb.check(path)}
        assert path.with_suffix(".why").read_text() == message + "\n"
        assert path.with_suffix(".exit").read_text() == "2\n"


def test_a_rule_that_is_not_enforced_is_found_shrunk_and_replayed(cli, write):
    lax = write(
        "lax.py",
        "import semwb\nclass C:\n def declare_once(self, d, scope): scope[d.name] = d\n"
        "language = semwb.language('epl').extend('lax', checker=C)",
    )
    ran = cli("fuzz", "epl", "--versus", lax, "--ill-formed", "--programs", 25, "--json")
    data = json.loads(ran.out)
    [finding] = data["findings"]
    assert "declared twice" in finding["reference"]["detail"] and finding["nodes"] <= 6
    assert finding["count"] == data["disagreements"] == data["static_rules"]["_ is declared twice"]
    assert data["agreed"] > 10 and len(data["static_rules"]) > 3
    assert cli(*shlex.split(finding["replay"])[1:]).status == 1


def test_the_status_of_a_rejection_can_be_named(cli, script):
    command = ["fuzz", "epl", "--against", script("exit 1"), "--ill-formed", "--programs", 2]
    assert "give --reject-status 1" in cli(*command, "--no-shrink").out
    assert cli(*command, "--reject-status", "1,2").status == 0


def test_a_difference_that_does_not_come_back_is_not_shrunk(cli, write, script, tmp_path):
    flaky = script(f"[ -e {tmp_path}/seen ] && echo x = 1 || touch {tmp_path}/seen")
    ran = cli("reduce", write("p.epl", "in/out x; skip."), "--input", 1, "--against", flaky)
    assert ran.status == 1 and "did not come back" in ran.out
