"""The stand-alone parsers that `semwb grammar --emit python` writes."""

import subprocess
import sys

import pytest

from benchmarks.cocol import EXAMPLES, analysed, emitted
from languages.cocol.descent import Parser


def grammar(productions):
    return f"COMPILER A\nPRODUCTIONS {productions}\nEND A."


@pytest.mark.parametrize(
    ("name", "text", "status", "out", "places"),
    [
        ("calculator", "let x = 1 / 3; x * 6 + 0.5;", 0, "5/2\n", []),
        ("calculator", "1 / 0;", 1, "", ["input:1:5"]),
        ("calculator", "1;\n2 +;\n3 3;\n4;", 1, "1\n", ["input:2:4", "input:3:3"]),
        ("postfix", "a - b - c ^ d ^ (1 + 2)", 0, "a b - c d 1 2 + ^ ^ -\n", []),
    ],
)
def test_the_examples_run_without_any_package(cli, name, text, status, out, places):
    assert cli("grammar", EXAMPLES / f"{name}.atg", "--emit", "python", "-o", "p.py").status == 0
    command = [sys.executable, "-I", "-S", "p.py"]
    ran = subprocess.run(command, input=text, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (status, out)
    assert [line.split(": ")[0] for line in ran.stderr.splitlines()] == places


def test_only_the_emitted_file_runs_an_action(cli, write, tmp_path):
    path = write("g.atg", grammar('A = "a" (. open("ran", "w").close() .) .'))
    for flags in [], ["--input", "a"], ["--emit", "python", "-o", "p.py"]:
        assert cli("grammar", path, *flags).status == 0
    assert not (tmp_path / "ran").exists()
    subprocess.run([sys.executable, "p.py", "--input", "a"], check=True)
    assert (tmp_path / "ran").exists()
    assert '"ran"' not in cli("grammar", path, "--emit", "python", "--no-actions").out


@pytest.mark.parametrize("literal", ["'''", '"""', "\\", "'+str(1/0)+'", "{0}", "\f1/0", "\u2028"])
def test_literals_stay_data(literal):
    quote = "'" if '"' in literal else '"'
    module = emitted(Parser(analysed(grammar(f"A = {quote}{literal}{quote} ."))))
    assert [token.text for token in module["parse"](literal).children] == [literal]


@pytest.mark.parametrize(
    ("productions", "status", "message"),
    [
        ('A = "a" (. x = = 1 .) .', 2, "2:24: error: this is not Python"),
        ('A = B<1, 2> . B<x> = "b" .', 2, "2:17: error: these attributes do not fit B"),
        ("A = 'a' (. WriteLn('x') .) .", 0, "2:24: warning: nothing defines 'WriteLn'"),
        ('A = "a" (. printf("x"); .) .', 0, "2:24: warning: the attributes and actions are left"),
    ],
)
def test_faults_in_host_code_are_told_at_their_place(cli, write, productions, status, message):
    ran = cli("grammar", write("g.atg", grammar(productions)), "--emit", "python")
    assert ran.status == status and message in ran.err


def test_only_an_emitted_parser_is_written_over(cli, write):
    path = write("g.atg", text := grammar('A = "a" .'))
    emit = ["grammar", path, "--emit", "python", "-o"]
    assert [cli(*emit, name).status for name in ("p.py", "p.py", path)] == [0, 0, 2]
    assert path.read_text() == text
