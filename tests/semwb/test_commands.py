import json
import os
import pty
import signal
import subprocess
import sys

import pytest

import semwb
from semwb import registry
from semwb.cli import semwb as commands

SEMWB = [sys.executable, "-m", "semwb"]


@pytest.fixture
def factorial(root):
    return root / "languages/epl/examples/factorial.epl"


@pytest.mark.parametrize("name", sorted(commands.commands))
def test_help_has_an_example(cli, name):
    ran = cli(name, "--help")
    assert ran.status == 0 and f"semwb {name}" in ran.out.split("Example:")[1]


@pytest.mark.parametrize(
    ("text", "arguments", "status", "out", "err"),
    [
        ("x := x + 1", ["run"], 0, "x = 5\n", ""),
        ("x := x + 1", ["run", "--input", "-9", "-O"], 0, "x = -8\n", ""),
        ("x := 1 / 0", ["run"], 3, "", "p.epl:1:16: fault: division by zero"),
        ("x := 1 / 0", ["run", "--on", "machine"], 3, "", "p.epl:1:16: fault: division by zero"),
        ("while true do skip", ["run", "--steps", "50"], 4, "", "more than 50 steps"),
        (
            "while true do skip",
            ["run", "--steps", "50", "--on", "machine"],
            4,
            "",
            "more than 50 steps",
        ),
        ("while true do skip", ["diff", "--steps", "50"], 4, "0 agreed", ""),
        ("skip", ["run", "--input", "one"], 2, "", "input:1:1: error: 'one' is not an integer"),
        ("skip", ["diff", "--input", "1 2"], 2, "", "takes 1 integer, for x"),
        ("skip", ["run", "--target", "vm"], 2, "", "no target 'vm'"),
        ("skip", ["run", "--on", "reference", "-O"], 2, "", "without --target or -O"),
        ("skip", ["run", "--input", "1", "--input-file", "f"], 2, "", "not both"),
        ("skip", ["run", "--input", "1", "--input", "2"], 2, "", "takes one input"),
        ("skip", ["run", "--nonsense"], 2, "", "No such option"),
        ("skip", ["diff", "--versus", "epl", "--target", "am"], 2, "", "take the machine's place"),
        ("skip", ["compile", "--emit", "bytes"], 2, "", "no numeric form"),
        ("skip", ["compile", "-o", "p.epl"], 2, "", "would be lost"),
        ("skip", ["check"], 0, "p.epl: ok", ""),
        ("y := 1", ["check"], 2, "", "p.epl:1:11: error: 'y' is not declared"),
        (
            "x := 8 / x",
            ["diff", "--input", "0", "--input", "2"],
            0,
            "2 agreed (1 result, 1 fault)",
            "",
        ),
        (
            "x := 1 / 0",
            ["derive"],
            3,
            "[Div-Zero] 1 / 0 => raises Fault('division by zero')",
            "fault",
        ),
        ("x := 2", ["derive", "--contexts"], 0, "[Number] {x: Variable(4)} |- 2 => 2", ""),
        ("x := 2", ["trace"], 0, "STORE(1,1)       d = ε             p = [3:2:2] [0:0:0 | 2]", ""),
    ],
)
def test_statuses_and_messages(cli, write, text, arguments, status, out, err):
    write("p.epl", f"in/out x; {text}.")
    ran = cli(arguments[0], "p.epl", *arguments[1:], stdin=b"4\n")
    assert ran.status == status
    assert out in ran.out if out else not ran.out
    assert err in ran.err if err else not ran.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "gone.epl"], "there is no file gone.epl"),
        (["run", "."], "cannot read ."),
        (["run", "p.txt"], "name the language with --lang"),
        (["diff", "p.am"], "is machine code"),
        (["fuzz", "elp"], "did you mean 'epl'"),
        (["fuzz", "epl", "--seconds", "nan"], "not a number of seconds"),
        (["fuzz"], "Name one language"),
        (["rules", "gone/language.py"], "no definition at"),
        (["rules", "p.txt"], "not a language definition"),
    ],
)
def test_what_cannot_be_found(cli, write, arguments, message):
    write("p.txt", "1")
    write("p.am", "RET")
    ran = cli(*arguments)
    assert ran.status == 2 and message in ran.err


def test_lang_overrides_the_extension(cli, write):
    assert cli("run", write("p.txt", "6 * 7"), "--lang", "expr").out == "42\n"
    assert cli("run", write("p.txt", "SCstI 4"), "--lang", "sm").out == "4\n"


def test_input_from_windows(cli, factorial):
    assert cli("run", factorial, stdin="4\r\n".encode("utf-16")).out == "n = 24\n"


def test_a_compiled_listing_runs(cli, factorial):
    assert cli("compile", factorial, "-o", "out/f.am").status == 0
    assert cli("run", "out/f.am", "--input", "6").out == "720\n"


def test_diff_goes_on_after_a_rejected_file(cli, write, factorial):
    ran = cli("diff", write("bad.epl", "in/out"), factorial, "--json")
    data = json.loads(ran.out)
    assert (ran.status, data["verdict"], data["files"][0]["verdict"]) == (2, "rejected", "agree")


def test_a_huge_derivation_is_cut_short(cli, write):
    ran = cli(
        "derive", write("p.epl", "in/out n; while n > 0 do n := n - 1; n := 77."), "--input", "5000"
    )
    assert ran.out.count("\n") < 330 and max(map(len, ran.out.split("\n"))) < 120
    assert "[Assign] n := 77 ==> done" in ran.out and "300 of 40,009 judgments" in ran.out


def test_rules_and_languages(cli):
    assert (
        "rule And-False" in cli("rules", "epl-shortcircuit").out
        and "rule Call" in cli("rules", "--lang", "epl").out
    )
    assert all(name in cli("languages").out for name in (*registry.BUNDLED, *registry.MACHINES))


def test_the_tables_of_extensions_match_the_definitions():
    assert all(
        semwb.language(name).suffixes.count(suffix) for suffix, name in registry.SUFFIXES.items()
    )
    assert {
        s for name in registry.BUNDLED for s in semwb.language(name).suffixes
    } == registry.SUFFIXES.keys()
    assert {
        s: name for name in registry.MACHINES for s in registry.machine(name).suffixes
    } == registry.MACHINE_SUFFIXES


def test_examples_are_copied_without_harm(cli, write):
    assert cli("examples", "epl", "--out", "mine").status == 0
    assert cli("diff", "mine/gcd.epl").status == 0
    changed = write("mine/gcd.epl", "my work")
    assert cli("examples", "epl", "--out", "mine").status == 2 and changed.read_text() == "my work"


def test_check_takes_a_rules_file(cli, write):
    ran = cli(
        "check",
        write("my.rules", "replace rule Not\n  ---\n  env |- Not(b) => t\n"),
        "--lang",
        "epl",
    )
    assert ran.status == 2 and "my.rules:3:20: error: rule Not: 't' is not bound" in ran.err


@pytest.mark.parametrize(
    "command", [["diff", "factorial.epl"], ["run", "../../expr/examples/shadow.expr"]]
)
def test_it_does_not_wait_for_input_that_it_does_not_need(factorial, command):
    with subprocess.Popen(
        [*SEMWB, *command], cwd=factorial.parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        assert child.wait(60) == 0
        assert b"\x1b" not in child.stdout.read()


def test_diff_imports_nothing_heavy(factorial):
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "semwb", "diff", factorial],
        capture_output=True,
        text=True,
    )
    imported = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "lark" in imported and not imported & {
        "hypothesis",
        "pytest",
        "networkx",
        "languages.expr",
        "multiprocessing",
        "proofs.comparison.interleavings",
    }


def on_a_terminal(arguments, typed=b""):
    ours, theirs = pty.openpty()
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
        "TERM": "xterm"
    }
    os.write(ours, typed)
    subprocess.run(
        [*SEMWB, *arguments],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env=environment,
        timeout=60,
    )
    os.set_blocking(ours, False)
    shown = os.read(ours, 65536).decode()
    os.close(ours)
    os.close(theirs)
    return shown


def test_a_terminal_gets_colour_a_prompt_and_a_progress_bar(factorial):
    assert "\x1b[32magree" in on_a_terminal(["diff", factorial])
    assert "n? n = 6" in on_a_terminal(["run", factorial], b"3\n")
    assert "[---" in on_a_terminal(["fuzz", "epl", "--programs", "40"])


@pytest.fixture
def endless_trace(write):
    command = [*SEMWB, "trace", write("p.am", "JMP(1)"), "--input", "", "--steps", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        yield child
        child.kill()


def test_a_closed_pipe_is_no_error(endless_trace):
    endless_trace.stdout.close()
    assert (endless_trace.wait(60), endless_trace.stderr.read()) == (141, b"")


@pytest.mark.skipif(
    signal.getsignal(signal.SIGINT) is signal.SIG_IGN, reason="Ctrl-C is ignored here"
)
def test_ctrl_c_is_no_error(endless_trace):
    endless_trace.send_signal(signal.SIGINT)
    _, err = endless_trace.communicate(timeout=60)
    assert (endless_trace.returncode, err.strip()) == (130, b"interrupted")


def test_compile_writes_over_no_program_and_under_no_other_machines_name(cli, write):
    other = write("other.epl", "my work")
    assert cli("compile", write("p.expr", "1"), "-o", other).status == 2
    assert other.read_text() == "my work"
    assert "see --target" in cli("compile", "p.expr", "-o", "p.ps").err
    assert cli("compile", "p.expr", "-o", "p.ps", "--target", "postscript").status == 0


def test_examples_of_different_languages_keep_their_own_inputs_and_results(cli):
    stems = [
        os.path.splitext(os.path.basename(line))[0] for line in cli("examples").out.splitlines()
    ]
    assert len(stems) == len(set(stems)) > 30
